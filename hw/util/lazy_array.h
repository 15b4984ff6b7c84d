#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>
#include <type_traits>

namespace nocvp {

// An array of zeros that takes host memory only where it is written.
template <class Item>
class LazyArray {
  static_assert(std::is_trivial_v<Item>);

 public:
  explicit LazyArray(std::size_t size) : size_(size) {
    void* const pages = mmap(nullptr, size * sizeof(Item), PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (pages == MAP_FAILED) {
      throw std::bad_alloc();
    }
#ifdef MADV_NOHUGEPAGE
    // With huge pages, touching one word would take 2 MiB.
    madvise(pages, size * sizeof(Item), MADV_NOHUGEPAGE);
#endif
    items_ = static_cast<Item*>(pages);
  }
  LazyArray(const LazyArray&) = delete;
  LazyArray& operator=(const LazyArray&) = delete;
  ~LazyArray() { munmap(items_, size_ * sizeof(Item)); }

  [[nodiscard]] Item* data() const { return items_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  Item& operator[](std::size_t index) const { return items_[index]; }

 private:
  Item* items_ = nullptr;
  std::size_t size_;
};

}  // namespace nocvp
