// The transform of runtime/engine/fourier.ts, step for step, on a vector of lines at a time.
#pragma once
#include "../memory.h"
#include "vector.h"

namespace {

// An item is a line. io: out, in, the roots of unity. params: length, stride, the radices up to a 0
void fourier(uint8_t* const* io, const int32_t* params, size_t first, size_t end) {
  constexpr size_t N = VECTOR_BYTES / sizeof(f64);
  struct Complex {
    Vector<f64, N> re, im;
  };
  const size_t length = params[0], stride = params[1];
  const f64* roots = as<f64>(io[2]);
  const size_t bytes = 2 * length * sizeof(Complex);
  auto* memory = static_cast<Complex*>(takeBlock(bytes));
  if (!memory) outOfMemory();
  for (size_t line = first; line < end; line += N) {
    Complex *from = memory, *to = memory + length;
    size_t starts[N];
    for (size_t n = 0; n < N; n++) {
      const size_t index = line + n < end ? line + n : line;
      starts[n] = 2 * (index / stride * stride * length + index % stride);
    }
    for (size_t i = 0; i < length; i++) {
      const f32* in = as<f32>(io[1]) + 2 * i * stride;
      Complex sample{};
      for (size_t n = 0; n < N; n++) sample.re[n] = in[starts[n]], sample.im[n] = in[starts[n] + 1];
      from[i] = sample;
    }
    size_t done = 1;
    for (const int32_t* radix = params + 2; *radix; done *= *radix++) {
      const size_t size = done * *radix, groups = length / size;
      for (size_t group = 0; group < groups; group++)
        for (size_t k = 0, within = 0; k < size; k++, within = within + 1 == done ? 0 : within + 1) {
          const Complex* x = from + within + done * group;
          Complex total = *x;
          for (size_t q = 1, root = 0; q < size_t(*radix); q++) {
            root += k * groups;
            if (root >= length) root -= length;
            x += done * groups;
            total.re += x->re * roots[2 * root] - x->im * roots[2 * root + 1];
            total.im += x->re * roots[2 * root + 1] + x->im * roots[2 * root];
          }
          to[k + size * group] = total;
        }
      Complex* filled = to;
      to = from;
      from = filled;
    }
    for (size_t i = 0; i < length; i++) {
      f32* out = as<f32>(io[0]) + 2 * i * stride;
      for (size_t n = 0; n < N; n++) out[starts[n]] = from[i].re[n], out[starts[n] + 1] = from[i].im[n];
    }
  }
  returnBlock(memory, bytes);
}

}  // namespace
