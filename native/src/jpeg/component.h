// One colour component of a JPEG, decoded at an eighth of the picture's size. A block gives its mean, or the means of
// its quarters if the component is subsampled both ways. The weights and the rounding are those of libjpeg.
#pragma once
#include <cstdlib>
#include <vector>

#include "huffman.h"

namespace jpeg {

// formats/codecs/jpeg-scan.ts lays out these bytes.
struct ComponentSpecification {
  // Its blocks in one minimum coded unit (MCU).
  uint8_t blocksAcross, blocksDown;
  // In zigzag order.
  uint8_t quantizers[COEFFICIENTS];
  HuffmanSpecification dc, ac;
};

inline uint8_t clamped(int32_t value) { return std::clamp(value, 0, 255); }

inline int32_t roundedShift(int32_t value, int bits) { return (value + (1 << (bits - 1))) >> bits; }

class Component {
 public:
  // An MCU gives `unitColumns` by `unitRows` pixels. False for tables or sampling factors that are left to libjpeg.
  bool setUp(const ComponentSpecification& given, int unitColumns, int unitRows, size_t unitsAcross) {
    blocksAcross = given.blocksAcross;
    blocksDown = given.blocksDown;
    const auto fits = [&](int size) {
      return unitColumns % (blocksAcross * size) == 0 && unitRows % (blocksDown * size) == 0;
    };
    if (!fits(1) || fits(4) || !dc.build(given.dc) || !ac.build(given.ac)) return false;
    if (*std::max_element(given.dc.symbols, std::end(given.dc.symbols)) > 15) return false;
    blockSize = fits(2) ? 2 : 1;
    columnRepeats = unitColumns / (blocksAcross * blockSize);
    rowRepeats = unitRows / (blocksDown * blockSize);
    stride = unitsAcross * blocksAcross * blockSize;
    samples.resize(stride * blocksDown * blockSize);
    repeated.resize(stride * columnRepeats);
    quantizers = given.quantizers;
    if (blockSize == 1) skipper.build(ac);
    return true;
  }

  void restart() { prediction = 0; }

  // Decodes its blocks of one MCU in the present row of them. False if any is damaged.
  bool decodeUnit(BitReader& shared, size_t unit) {
    // A copy stays in registers.
    BitReader reader = shared;
    for (int down = 0; down < blocksDown; down++)
      for (int across = 0; across < blocksAcross; across++) {
        const int size = dc.takeSymbol(reader);
        if (size == HuffmanTable::NO_SYMBOL) return false;
        prediction += reader.takeSigned(size);
        const int32_t first = prediction * quantizers[0];
        if (first < -MAX_MAGNITUDE || first > MAX_MAGNITUDE) return false;
        uint8_t* out = &samples[(down * stride + unit * blocksAcross + across) * blockSize];
        if (blockSize == 1) *out = clamped(roundedShift(first, 3) + 128);
        if (!(blockSize == 1 ? skipper.skipBlock(reader) : decodeQuarters(reader, first, out))) return false;
      }
    shared = reader;
    return true;
  }

  // A sample for each pixel in one row of the MCUs that were decoded last.
  const uint8_t* row(int index) {
    const uint8_t* own = &samples[index / rowRepeats * stride];
    if (columnRepeats == 1) return own;
    for (int repeat = 0; repeat < columnRepeats; repeat++)
      for (size_t i = 0; i < stride; i++) repeated[i * columnRepeats + repeat] = own[i];
    return repeated.data();
  }

 private:
  // Past this sum of a block's magnitudes libjpeg may overflow, and not in the same way on every processor.
  static constexpr int32_t MAX_MAGNITUDE = 4000;
  // What each frequency adds to the mean of the first half of a line, in 15 bits. In the second half the odd ones
  // subtract.
  static constexpr int32_t WEIGHTS[8] = {32768, 29692, 0, -10426, 0, 6967, 0, -5906};
  // The row and the column, in octal, of each coefficient in zigzag order.
  static constexpr uint8_t ZIGZAG[COEFFICIENTS] = {
      000, 001, 010, 020, 011, 002, 003, 012, 021, 030, 040, 031, 022, 013, 004, 005, 014, 023, 032, 041, 050, 060,
      051, 042, 033, 024, 015, 006, 007, 016, 025, 034, 043, 052, 061, 070, 071, 062, 053, 044, 035, 026, 017, 027,
      036, 045, 054, 063, 072, 073, 064, 055, 046, 037, 047, 056, 065, 074, 075, 066, 057, 067, 076, 077};

  HuffmanTable dc, ac;
  CoefficientSkipper skipper;
  const uint8_t* quantizers;
  int blocksAcross, blocksDown, blockSize, columnRepeats, rowRepeats;
  size_t stride;
  std::vector<uint8_t> samples, repeated;
  int32_t prediction = 0;

  bool decodeQuarters(BitReader& reader, int32_t first, uint8_t* out) const {
    // The weighted sums down each column, of the even rows and of the odd.
    int32_t sums[2][8] = {{first * WEIGHTS[0]}};
    int32_t magnitude = std::abs(first);
    for (int next = 1; next < COEFFICIENTS; next++) {
      const int symbol = ac.takeSymbol(reader);
      if (symbol == HuffmanTable::NO_SYMBOL) return false;
      if (endsBlock(symbol)) break;
      next += runOf(symbol);
      if (next >= COEFFICIENTS) return false;
      const int32_t value = reader.takeSigned(sizeOf(symbol)) * quantizers[next];
      const int row = ZIGZAG[next] / 8, column = ZIGZAG[next] % 8;
      sums[row % 2][column] += value * WEIGHTS[row];
      magnitude += std::abs(value);
    }
    for (int half = 0; half < 2; half++, out += stride) {
      const auto weighted = [&](int column) {
        return roundedShift(sums[0][column] + (half ? -sums[1][column] : sums[1][column]), 13) * WEIGHTS[column];
      };
      const int32_t even = weighted(0), odd = weighted(1) + weighted(3) + weighted(5) + weighted(7);
      out[0] = clamped(roundedShift(even + odd, 20) + 128);
      out[1] = clamped(roundedShift(even - odd, 20) + 128);
    }
    return magnitude <= MAX_MAGNITUDE;
  }
};

}  // namespace jpeg
