#pragma once

#include <cstdlib>
#include <memory>
#include <new>
#include <span>

namespace multimax::hardware {

// A large array of zeros. Unlike a vector, it costs the host only the pages that get written.
template <class T>
class ZeroedArray {
public:
    explicit ZeroedArray(std::size_t size)
        : elements_(static_cast<T*>(std::calloc(size, sizeof(T)))), size_(size) {
        if (!elements_)
            throw std::bad_alloc();
    }

    std::size_t size() const { return size_; }
    T* data() { return elements_.get(); }
    const T* data() const { return elements_.get(); }
    T& operator[](std::size_t index) { return data()[index]; }
    const T& operator[](std::size_t index) const { return data()[index]; }

private:
    struct Free {
        void operator()(T* elements) const { std::free(elements); }
    };

    std::unique_ptr<T, Free> elements_;
    std::size_t size_;
};

} // namespace multimax::hardware
