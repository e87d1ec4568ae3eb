#pragma once

#include <mutex>

namespace scree {

/// A value that the first thread to ask for it works out.
template <class T>
class Lazy {
public:
    template <class Make>
    const T& get(const Make& make) {
        std::call_once(made_, [&] { value_ = make(); });
        return value_;
    }

private:
    std::once_flag made_;
    T value_;
};

}  // namespace scree
