#pragma once
#include <cstddef>
#include <functional>

// Hands out the items from 0 to a count, in runs. Each thread starts on its own share, so that it meets
// the same rows frame after frame, and then helps with what the others have left.
class Share {
 public:
  virtual bool next(size_t& first, size_t& end) = 0;
};

// Calls `work` on up to `threads` threads, this one included, and returns when every item is done.
void inParallel(size_t threads, size_t count, size_t runLength, const std::function<void(Share&)>& work);
