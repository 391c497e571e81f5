{
  "sources": ["camera.cc", "devices.cc", "sdl.cc", "sockets.cc"],
  "conditions": [["OS=='linux'", {"libraries": ["-ldl"]}]],
}
