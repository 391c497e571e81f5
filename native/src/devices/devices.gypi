{
  "sources": ["devices.cc"],
}
