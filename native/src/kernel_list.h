// The kernels of one instruction set, with the names that the planner asks for them by.
#pragma once
#include <string>
#include <vector>

#include "kernel.h"

struct KernelList {
  KernelList(const char* instructionSet, void (*listVectorKernels)(KernelList&));

  std::string instructionSet;
  std::vector<StripKernel> strip;
  std::vector<RangeKernel> range;
  std::vector<std::string> stripNames, rangeNames;
};
