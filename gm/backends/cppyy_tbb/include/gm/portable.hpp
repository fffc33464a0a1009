// The kernels in plain C++, where they beat the default bodies in gm/kernels.
// The other sets start from this one and replace what they can do better.
#pragma once

#include "gm/merge.hpp"

namespace gm::portable {

// A block of one member makes the shared merge a scalar one that does not branch on the data.
struct Block {
  static constexpr u64 size = 1, skew = 16;
  static GM_INLINE u32 load(const u32* a, u64) { return *a; }
  static GM_INLINE unsigned matches(u32 member, const u32* b, u64) { return member == *b; }
  static GM_INLINE void store(u32* out, u32 member, unsigned) { *out = member; }
  static GM_INLINE u64 below(const u32* a, u64 n, u64 bound) { return n && *a < bound; }
};

GM_LIST_KERNELS

// The bits of word `index` that come before bit `bound`.
GM_INLINE u64 bits_before(u64 bound, u64 index) {
  const u64 partial = (u64(1) << (bound & 63)) - 1, last = bound >> 6;
  return index < last ? ~u64(0) : index == last ? partial : 0;
}

GM_INLINE void bits_and(u64* out, const u64* a, const u64* b, u64 words) {
  for (u64 i = 0; i < words; ++i) out[i] = a[i] & b[i];
}

GM_INLINE void bits_and_not(u64* out, const u64* a, const u64* b, u64 words) {
  for (u64 i = 0; i < words; ++i) out[i] = a[i] & ~b[i];
}

GM_INLINE void bits_or(u64* out, const u64* a, const u64* b, u64 words) {
  for (u64 i = 0; i < words; ++i) out[i] = a[i] | b[i];
}

GM_INLINE void bits_below(u64* out, const u64* a, u64 bound, u64 words) {
  for (u64 i = 0; i < words; ++i) out[i] = a[i] & bits_before(bound, i);
}

GM_INLINE void bits_from(u64* out, const u64* a, u64 bound, u64 words) {
  for (u64 i = 0; i < words; ++i) out[i] = a[i] & ~bits_before(bound, i);
}

GM_INLINE void bits_drop(u64* out, const u64* a, u64 bit, u64 words) {
  for (u64 i = 0; i < words; ++i) out[i] = a[i] & ~(u64(i == bit >> 6) << (bit & 63));
}

GM_INLINE u64 bits_count(const u64* a, u64 words) {
  u64 size = 0;
  for (u64 i = 0; i < words; ++i) size += popcount(a[i]);
  return size;
}

template <class Visit>
GM_INLINE void for_bits(const u64* a, u64 words, Visit visit) {
  for (u64 i = 0; i < words; ++i)
    for (u64 left = a[i]; left; left &= left - 1) visit(64 * i + trailing_zeros(left));
}

GM_INLINE u64 count_common(const u64* a, const u64* b, u64 words) {
  u64 size = 0;
  for (u64 i = 0; i < words; ++i) size += popcount(a[i] & b[i]);
  return size;
}

GM_INLINE u64 bits_list(const u64* a, u64 words, u32* out) {
  u64 size = 0;
  for_bits(a, words, [&](u64 x) GM_LAMBDA { out[size++] = x; });
  return size;
}

GM_INLINE u64 bits_pairs(const u64* a, const u64* b, const u64* rows, u64, u64 words) {
  u64 pairs = 0;
  for_bits(a, words, [&](u64 x) GM_LAMBDA { pairs += count_common(b, rows + x * words, words); });
  return pairs;
}

GM_INLINE u64 bits_pairs_listed(const u32* a, u64 na, const u32* places, const u64* b,
                                const u64* rows, u64 words) {
  u64 pairs = 0;
  for (u64 i = 0; i < na; ++i) pairs += count_common(b, rows + places[a[i]] * words, words);
  return pairs;
}

GM_INLINE void bits_place(u64* out, u64 words, const u32* a, u64 na, const u32* places) {
  clear_words(out, words);
  for (u64 i = 0; i < na; ++i) {
    const u64 place = places[a[i]], present = place != 0, bit = place - present;
    out[bit >> 6] |= present << (bit & 63);
  }
}

void bits_mirror(u64* out, u64 size, u64 words) {
  // A row gains bits only from later rows, so it is still the lower half when its turn comes.
  for (u64 i = 0; i < size; ++i)
    for_bits(out + i * words, i / 64 + 1,
             [&](u64 j) GM_LAMBDA { out[j * words + i / 64] |= u64(1) << (i & 63); });
}

// Packs the columns word by word. `extract` is the machine's pext, or a stand-in.
template <class Extract>
GM_INLINE void narrow_by(Extract extract, u64* out, u64 out_words, const u32* a, u64 na,
                         const u64* rows, const u64* keep, u64 words) {
  clear_words(out, na * out_words);
  for (u64 k = 0, filled = 0; k < words; filled += popcount(keep[k++])) {
    const u64 mask = keep[k], shift = filled & 63;
    u64* column = out + (filled >> 6);
    if (shift + popcount(mask) > 64) {
      for (u64 i = 0; i < na; ++i, column += out_words) {
        const u64 packed = extract(rows[a[i] * words + k], mask);
        column[0] |= packed << shift;
        column[1] = packed >> (64 - shift);
      }
    } else if (mask) {
      for (u64 i = 0; i < na; ++i, column += out_words)
        *column |= extract(rows[a[i] * words + k], mask) << shift;
    }
  }
}

void bits_narrow(u64* out, u64 out_words, const u32* a, u64 na, const u64* rows, const u64* keep,
                 u64 words) {
  const auto extract = [](u64 word, u64 mask) GM_LAMBDA {
    u64 packed = 0;
    for (word &= mask; word; word &= word - 1)
      packed |= u64(1) << popcount(mask & ((word & -word) - 1));
    return packed;
  };
  narrow_by(extract, out, out_words, a, na, rows, keep, words);
}

}  // namespace gm::portable
