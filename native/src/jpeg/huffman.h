// The Huffman coding of a sequential JPEG scan (ITU T.81, annexes C and F).
#pragma once
#include <algorithm>
#include <cstdint>
#include <cstring>

namespace jpeg {

constexpr int COEFFICIENTS = 64;
constexpr int MAX_CODE = 16;
// A table is indexed by this many of the next bits.
constexpr int WINDOW = 12;

// Reads bytes that have no stuffing, from the highest bit down. It loads up to 16 bytes past the last bit taken.
class BitReader {
 public:
  explicit BitReader(const uint8_t* bytes) : start(bytes), next(bytes) { refill(); }

  // Afterwards 56 bits are held. Done after a look-up and before its bits are dropped, it overlaps the look-up.
  void refill() {
    uint64_t word;
    std::memcpy(&word, next, sizeof word);
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__) word = __builtin_bswap64(word);
    bits |= word >> held;
    next += (63 - held) >> 3;
    held |= 56;
  }

  uint32_t peek(int count) const { return bits >> (64 - count); }

  void drop(int count) {
    bits <<= count;
    held -= count;
  }

  // A coefficient of 0 to 15 bits. One whose first bit is 0 is negative.
  int32_t takeSigned(int count) {
    const int32_t value = bits >> 1 >> (63 - count);
    const int32_t offset = ~(int64_t(bits) >> 63) & ((1 << count) - 1);
    drop(count);
    return value - offset;
  }

  size_t bitsTaken() const { return (next - start) * 8 - held; }

 private:
  const uint8_t *start, *next;
  uint64_t bits = 0;
  uint32_t held = 0;
};

// As in a DHT segment: how many codes there are of each length, and then their symbols.
struct HuffmanSpecification {
  uint8_t counts[MAX_CODE];
  uint8_t symbols[256];
};

// A symbol of an AC table is a run of zeros and the size of the coefficient after them.
constexpr int runOf(int symbol) { return symbol >> 4; }
constexpr int sizeOf(int symbol) { return symbol & 15; }
constexpr bool endsBlock(int symbol) { return sizeOf(symbol) == 0 && runOf(symbol) != 15; }

class HuffmanTable {
 public:
  static constexpr int NO_SYMBOL = -1;

  struct Code {
    // 0 for a code that is longer than the window.
    uint8_t length;
    uint8_t symbol;
  };

  // False if there are more codes than their lengths allow.
  bool build(const HuffmanSpecification& given) {
    symbols = given.symbols;
    std::fill(std::begin(shortCodes), std::end(shortCodes), Code{});
    for (int length = 1, code = 0, index = 0; length <= MAX_CODE; length++, code *= 2) {
      const int count = given.counts[length - 1];
      if (code + count >= 1 << length || index + count > 256) return false;
      indexOffsets[length] = index - code;
      codeEnds[length] = code + count;
      for (; code < codeEnds[length]; code++, index++) {
        if (length > WINDOW) continue;
        const int spare = WINDOW - length;
        std::fill_n(shortCodes + (code << spare), 1 << spare, Code{uint8_t(length), symbols[index]});
      }
    }
    return true;
  }

  Code codeAt(uint32_t window) const { return shortCodes[window]; }

  int takeSymbol(BitReader& reader) const {
    const Code found = shortCodes[reader.peek(WINDOW)];
    reader.refill();
    reader.drop(found.length);
    if (found.length) return found.symbol;
    for (int length = WINDOW + 1; length <= MAX_CODE; length++) {
      const int code = reader.peek(length);
      if (code >= codeEnds[length]) continue;
      reader.drop(length);
      return symbols[code + indexOffsets[length]];
    }
    return NO_SYMBOL;
  }

 private:
  Code shortCodes[1 << WINDOW];
  int codeEnds[MAX_CODE + 1], indexOffsets[MAX_CODE + 1];
  const uint8_t* symbols;
};

// Passes over the AC coefficients of a block without their values, as many at a time as the window shows.
class CoefficientSkipper {
 public:
  void build(const HuffmanTable& given) {
    table = &given;
    for (uint32_t window = 0; window < 1 << WINDOW; window++) strides[window] = strideAt(window);
  }

  // False if the block is damaged.
  bool skipBlock(BitReader& reader) const {
    for (int next = 1; next < COEFFICIENTS;) {
      const Stride stride = strides[reader.peek(WINDOW)];
      reader.refill();
      if (next + stride.coefficients < COEFFICIENTS) {
        reader.drop(stride.bits);
        next += stride.coefficients;
        continue;
      }
      if (stride.coefficients >= ENDS_BLOCK && next + stride.coefficients - ENDS_BLOCK < COEFFICIENTS) {
        reader.drop(stride.bits);
        return true;
      }
      // A full block has no end code, so near its end a stride may run into the next block.
      const int symbol = table->takeSymbol(reader);
      if (symbol == HuffmanTable::NO_SYMBOL) return false;
      if (endsBlock(symbol)) return true;
      reader.drop(sizeOf(symbol));
      next += runOf(symbol) + 1;
      if (next > COEFFICIENTS) return false;
    }
    return true;
  }

 private:
  // Added to the coefficients of a stride whose last code ends the block.
  static constexpr int ENDS_BLOCK = 128;

  struct Stride {
    uint8_t bits;
    uint8_t coefficients;
  };

  Stride strides[1 << WINDOW];
  const HuffmanTable* table;

  Stride strideAt(uint32_t window) const {
    int bits = 0, coefficients = 0;
    while (bits < WINDOW && coefficients < COEFFICIENTS) {
      const auto [length, symbol] = table->codeAt(window << bits & ((1 << WINDOW) - 1));
      if (length == 0 || bits + length > WINDOW) break;
      if (endsBlock(symbol)) return {uint8_t(bits + length), uint8_t(coefficients + ENDS_BLOCK)};
      bits += length + sizeOf(symbol);
      coefficients += runOf(symbol) + 1;
    }
    // A stride that no block has room for is taken one code at a time.
    return {uint8_t(bits), uint8_t(bits == 0 ? COEFFICIENTS : coefficients)};
  }
};

}  // namespace jpeg
