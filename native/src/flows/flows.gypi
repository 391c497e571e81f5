{
  "sources": ["flows.cc"],
}
