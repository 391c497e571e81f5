// What a kernel is, and how each instruction set lists its own.
#pragma once
#include <stddef.h>
#include <stdint.h>

// Computes `count` values into io[0] from io[1], io[2]... The output overlaps no input.
using StripKernel = void (*)(uint8_t* const* io, const int32_t* params, size_t count);

// Computes the items from `first` up to `end` of a whole grid. Threads share the same `io`.
using RangeKernel = void (*)(uint8_t* const* io, const int32_t* params, size_t first, size_t end);

// A kernel is named by its job and up to three lanes, as in "sum u8 i16 u8".
struct KernelName {
  const char* job;
  const char* lanes[3];
};

struct KernelList;
void addKernel(KernelList& list, KernelName name, StripKernel kernel);
void addKernel(KernelList& list, KernelName name, RangeKernel kernel);

// kernels/all.cc is compiled once under each of these names.
void listBaselineKernels(KernelList& list);
void listAvx2Kernels(KernelList& list);
void listAvx512Kernels(KernelList& list);

void listSortKernels(KernelList& list);

// Kernels may read this far past the end of a stage's row.
constexpr size_t ROW_SLACK = 128;

// Where a row has several strips, none has fewer columns than this.
constexpr size_t MIN_STRIP = 64;
