// Decodes a sequential JPEG at an eighth of its size, to the pixels that libjpeg gives. At that size libjpeg still
// decodes every coefficient, and then uses one in 64; here the others are skipped. It gives up at anything irregular.
#pragma once
#include "component.h"

namespace jpeg {

constexpr size_t MAX_BLOCKS_A_UNIT = 10;
// The end of the data is checked after each MCU, so one MCU of the longest codes may be read past it.
constexpr size_t PADDING = MAX_BLOCKS_A_UNIT * COEFFICIENTS * 4 + 16;
constexpr uint8_t FIRST_RESTART_MARKER = 0xd0;

struct Scan {
  const uint8_t *data, *end;
  size_t rows, columns;
  // How many MCUs lie between restart markers, or 0 if it has none.
  size_t restartInterval;
};

// The coded data of a scan, one restart interval at a time.
class Intervals {
 public:
  explicit Intervals(const Scan& scan) : next(scan.data), end(scan.end), bytes(PADDING) {
    bytes.reserve(end - next + PADDING);
  }

  // Takes the stuffing out of the next interval. False if it is missing, or ends at another marker than its own.
  bool advance() {
    if (!hasMore) return false;
    bytes.clear();
    hasMore = false;
    while (const auto* found = static_cast<const uint8_t*>(std::memchr(next, 0xff, end - next))) {
      if (found + 1 == end) return false;
      hasMore = found[1] != 0;
      bytes.insert(bytes.end(), next, hasMore ? found : found + 1);
      next = found + 2;
      if (hasMore && found[1] != FIRST_RESTART_MARKER + count++ % 8) return false;
      if (hasMore) break;
    }
    if (!hasMore) bytes.insert(bytes.end(), next, end);
    bits = bytes.size() * 8;
    bytes.resize(bytes.size() + PADDING);
    return true;
  }

  BitReader reader() const { return BitReader(bytes.data()); }
  bool isOverrun(const BitReader& reader) const { return reader.bitsTaken() > bits; }
  bool isUsedUp(const BitReader& reader) const { return reader.bitsTaken() + 8 > bits; }
  bool isLast() const { return !hasMore; }

 private:
  const uint8_t *next, *end;
  std::vector<uint8_t> bytes;
  size_t bits = 0, count = 0;
  bool hasMore = true;
};

// JFIF's matrix, in 16 bits.
inline void convertToRgb(const uint8_t* luma, const uint8_t* blue, const uint8_t* red, size_t count, uint8_t* out) {
  for (size_t i = 0; i < count; i++, out += 3) {
    const int32_t y = luma[i], cb = blue[i] - 128, cr = red[i] - 128;
    out[0] = clamped(y + roundedShift(91881 * cr, 16));
    out[1] = clamped(y + roundedShift(-22554 * cb - 46802 * cr, 16));
    out[2] = clamped(y + roundedShift(116130 * cb, 16));
  }
}

inline size_t divideUp(size_t a, size_t b) { return (a + b - 1) / b; }

// Pixels that are only partly in the picture are left out, as libvips leaves them out.
inline bool decodeEighth(const Scan& scan, const ComponentSpecification* specifications, size_t channels,
                         uint8_t* out) {
  size_t unitColumns = 1, unitRows = 1, blocks = 0;
  for (size_t i = 0; i < channels; i++) {
    const size_t across = specifications[i].blocksAcross, down = specifications[i].blocksDown;
    if (across < 1 || across > 4 || down < 1 || down > 4) return false;
    unitColumns = std::max(unitColumns, across);
    unitRows = std::max(unitRows, down);
    blocks += across * down;
  }
  if (blocks > MAX_BLOCKS_A_UNIT) return false;
  const size_t unitsAcross = divideUp(scan.columns, 8 * unitColumns), unitsDown = divideUp(scan.rows, 8 * unitRows);
  std::vector<Component> components(channels);
  for (size_t i = 0; i < channels; i++)
    if (!components[i].setUp(specifications[i], unitColumns, unitRows, unitsAcross)) return false;

  Intervals intervals(scan);
  BitReader reader = intervals.reader();
  const size_t columns = scan.columns / 8;
  size_t unitsLeft = 0, rowsLeft = scan.rows / 8;
  for (size_t down = 0; down < unitsDown; down++) {
    for (size_t unit = 0; unit < unitsAcross; unit++, unitsLeft--) {
      if (unitsLeft == 0) {
        if (!intervals.isUsedUp(reader) || !intervals.advance()) return false;
        reader = intervals.reader();
        unitsLeft = scan.restartInterval ? scan.restartInterval : SIZE_MAX;
        for (Component& component : components) component.restart();
      }
      for (Component& component : components)
        if (!component.decodeUnit(reader, unit)) return false;
      if (intervals.isOverrun(reader)) return false;
    }
    for (size_t row = 0; row < unitRows && rowsLeft > 0; row++, rowsLeft--, out += columns * channels)
      if (channels == 1)
        std::memcpy(out, components[0].row(row), columns);
      else
        convertToRgb(components[0].row(row), components[1].row(row), components[2].row(row), columns, out);
  }
  return intervals.isUsedUp(reader) && intervals.isLast();
}

}  // namespace jpeg
