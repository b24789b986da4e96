// An array for matrix-sized data.
// Unlike std::vector it touches no page before its first use, and realloc lets it grow and shrink without a
// second copy in memory.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <tuple>

namespace bsda::cli {

using Index = std::int64_t;

template <class T>
class Buffer {
 public:
  Buffer() = default;

  // `size` zeros.
  explicit Buffer(Index size)
      : data_(checked(std::calloc(std::max<Index>(size, 1), sizeof(T)))), size_(size), capacity_(size) {
    prefer_huge_pages();
  }

  // Keeps the leading entries. New ones are not initialised.
  void resize(Index size) {
    if (size > capacity_ || size < size_) {
      const Index capacity = size < size_ ? size : std::max(size, capacity_ + capacity_ / 2);
      T* moved = checked(std::realloc(static_cast<void*>(data()), std::max<Index>(capacity, 1) * sizeof(T)));
      std::ignore = data_.release();
      data_.reset(moved);
      capacity_ = capacity;
    }
    size_ = size;
  }

  // Moves the entries from `first` on to a buffer of their own, a few at a time.
  Buffer split_off(Index first) {
    Buffer tail(size_ - first);
    while (size_ > first) {
      const Index start = std::max(first, size_ - (Index{1} << 20));
      std::copy(data() + start, data() + size_, tail.data() + (start - first));
      resize(start);
    }
    return tail;
  }

  Index size() const { return size_; }
  T* data() { return data_.get(); }
  const T* data() const { return data_.get(); }
  T& operator[](Index i) { return data()[i]; }
  const T& operator[](Index i) const { return data()[i]; }

 private:
  struct Free {
    void operator()(T* pointer) const { std::free(pointer); }
  };

  static T* checked(void* pointer) {
    if (pointer == nullptr) throw std::bad_alloc();
    return static_cast<T*>(pointer);
  }

  // With small pages, the faults take longer than reading a cached file.
  void prefer_huge_pages() {
#ifdef MADV_HUGEPAGE
    const std::size_t bytes = size_ * sizeof(T);
    if (bytes < (std::size_t{8} << 20)) return;
    const std::size_t offset = reinterpret_cast<std::uintptr_t>(data()) % sysconf(_SC_PAGESIZE);
    madvise(reinterpret_cast<char*>(data()) - offset, bytes + offset, MADV_HUGEPAGE);
#endif
  }

  std::unique_ptr<T, Free> data_;
  Index size_ = 0;
  Index capacity_ = 0;
};

}  // namespace bsda::cli
