// Every vector kernel. binding.gyp compiles this file once for each instruction set.
#include "fourier.h"
#include "moves.h"
#include "pointwise.h"
#include "ranks.h"
#include "sum.h"
#include "whole.h"

void LIST_KERNELS(KernelList& list) {
  listPointwiseKernels(list);
  listSumKernels(list);
  listMoveKernels(list);
  listWholeGridKernels(list);
  listRankKernels(list);
  addKernel(list, {"fourier", {}}, fourier);
}
