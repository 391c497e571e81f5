#include "kernel_list.h"

static std::string spell(KernelName name) {
  std::string words = name.job;
  for (const char* lane : name.lanes)
    if (lane) words = words + " " + lane;
  return words;
}

KernelList::KernelList(const char* instructionSet, void (*listVectorKernels)(KernelList&))
    : instructionSet(instructionSet) {
  listVectorKernels(*this);
  listSortKernels(*this);
}

void addKernel(KernelList& list, KernelName name, StripKernel kernel) {
  list.strip.push_back(kernel);
  list.stripNames.push_back(spell(name));
}

void addKernel(KernelList& list, KernelName name, RangeKernel kernel) {
  list.range.push_back(kernel);
  list.rangeNames.push_back(spell(name));
}
