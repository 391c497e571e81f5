-- gridpatch in Neovim 0.7 or later, with no plug-in. Load this file from init.lua with dofile, or copy it into plugin/.
local client

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.gp",
  callback = function(event)
    vim.bo[event.buf].filetype = "gridpatch"
    vim.bo[event.buf].commentstring = "// %s"
    vim.bo[event.buf].omnifunc = "v:lua.vim.lsp.omnifunc"
    local config = { name = "gridpatch", cmd = { "gridpatch", "lsp" } }
    if vim.lsp.start then
      vim.lsp.start(config)
    else
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
