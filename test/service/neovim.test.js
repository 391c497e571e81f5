// `gridpatch lsp` through Neovim's own client, set up by the file that users load.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, pathWithCommands, ROOT, start } from "../support/command.js";

const SESSION = `
local seen = {}
local function await(name, check)
  assert(vim.wait(60000, check, 20), name .. " never came")
end
local function line(n)
  return vim.fn.getline(n)
end
vim.cmd("edit show.gp")
await("diagnostics", function() return #vim.diagnostic.get(0) > 0 end)
seen.diagnostics = vim.tbl_map(function(d) return line(d.lnum + 1):sub(d.col + 1, d.end_col) end, vim.diagnostic.get(0))

vim.api.nvim_buf_set_lines(0, 2, 4, true, { "tick->[#fold +]" })
local errors = { severity = vim.diagnostic.severity.ERROR }
await("the mending", function() return #vim.diagnostic.get(0, errors) == 0 end)

vim.api.nvim_win_set_cursor(0, { 3, 10 })
for _, answer in pairs(vim.lsp.buf_request_sync(0, "textDocument/completion", vim.lsp.util.make_position_params(), 60000)) do
  seen.words = vim.tbl_map(function(item) return item.word end, vim.lsp.util.text_document_completion_list_to_complete_items(answer.result, "#fol"))
end
vim.lsp.buf.hover()
await("the hover", function() return #vim.api.nvim_list_wins() > 1 end)
seen.hover = table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(vim.api.nvim_list_wins()[2]), 0, -1, true), " ")

vim.api.nvim_win_set_cursor(0, { 3, 1 })
vim.lsp.buf.definition()
await("the jump", function() return vim.fn.line(".") == 2 end)
vim.lsp.buf.rename("clock")
await("the new name", function() return line(3):find("clock") ~= nil end)
local format = vim.lsp.buf.format or vim.lsp.buf.formatting
format()
await("the layout", function() return line(3):find(" %-> ") ~= nil end)
vim.cmd("write")
io.stdout:write(vim.fn.json_encode(seen))
`;

test("Neovim shows mistakes, completes, explains, jumps, renames and formats", async () => {
  const cwd = folderWith({
    "show.gp": "// é\ntick = [metro 33]\ntick -> [f é🙂] -> [#folt +]\ntik -> [f (1, 2)]\n",
    "session.lua": SESSION,
  });
  const env = { PATH: pathWithCommands(), XDG_CACHE_HOME: cwd, XDG_STATE_HOME: cwd, XDG_DATA_HOME: cwd };
  const args = [
    "--headless",
    "-n",
    "-i",
    "NONE",
    "-u",
    join(ROOT, "editors/neovim.lua"),
    "-c",
    "luafile session.lua",
    "-c",
    "qall!",
  ];
  const nvim = start("nvim", args, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  await nvim.exited;
  expect(JSON.parse(nvim.output.stdout || "{}"), nvim.output.stderr).toEqual({
    diagnostics: ["[f é🙂]", "#folt", "tik", ","],
    words: ["#fold"],
    hover: expect.stringContaining("[#fold"),
  });
  expect(readFileSync(join(cwd, "show.gp"), "utf8")).toBe("// é\nclock = [metro 33]\nclock -> [#fold +]\n");
});
