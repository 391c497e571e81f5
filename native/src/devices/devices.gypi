{
  "sources": ["camera.cc", "devices.cc", "sdl.cc"],
  "conditions": [["OS=='linux'", {"libraries": ["-ldl"]}]],
}
