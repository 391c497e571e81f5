// Every vector kernel. binding.gyp compiles this file once for each instruction set.
#include "box_mean.h"
#include "colour_matrix.h"
#include "fourier.h"
#include "moves.h"
#include "pointwise.h"
#include "ranks.h"
#include "recall.h"
#include "resample.h"
#include "sample.h"
#include "sum.h"
#include "unstreamed.h"

void LIST_KERNELS(KernelList& list) {
  listPointwiseKernels(list);
  listSumKernels(list);
  listMoveKernels(list);
  listRankKernels(list);
  listSampleKernels(list);
  listUnstreamedKernels(list);
  listBoxMeanKernels(list);
  addKernel(list, {"colourMatrix", {}}, colourMatrix);
  addKernel(list, {"resample", {"u8"}}, resampleBytes);
  addKernel(list, {"recall", {}}, recall);
  addKernel(list, {"fourier", {}}, fourier);
}
