#pragma once

#include <cstring>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/math.hpp"

namespace scree {

/// The name of a type in GLSL. Structs of the shaders add theirs.
template <class T>
inline constexpr const char* glsl_type = nullptr;
template <>
inline constexpr const char* glsl_type<float> = "float";
template <>
inline constexpr const char* glsl_type<vec2> = "vec2";
template <>
inline constexpr const char* glsl_type<vec3> = "vec3";
template <>
inline constexpr const char* glsl_type<vec4> = "vec4";

/// One value of a Dataflow, at every sample.
template <class T>
struct Value {
    int node = -1;
    explicit operator bool() const { return node >= 0; }
};

/// A list of calls to pure functions that stand in a shader and also compile as C++. It is written down once, and can
/// then be printed as GLSL or run on the CPU, so that the two cannot disagree.
class Dataflow {
public:
    /// What the host supplies for each sample. `code` is how a shader reads it.
    template <class T>
    Value<T> given(std::string code) {
        return {add({sizeof(T), std::move(code)})};
    }

    template <class T>
    Value<T> constant(const T& value, std::string code) {
        Node node{sizeof(T), std::move(code)};
        node.constant.resize(sizeof(T));
        std::memcpy(node.constant.data(), &value, sizeof(T));
        return {add(std::move(node))};
    }

    /// `name` is that of `Function` in the shader.
    template <auto Function, class... Operands>
    auto call(const char* name, Value<Operands>... operands) {
        using Result = decltype(Function(std::declval<const Operands&>()...));
        static_assert(glsl_type<Result> != nullptr);
        const Kernel kernel = [](void* out, void* const* in, int count) {
            over_samples<Function, Result, Operands...>(out, in, count, std::index_sequence_for<Operands...>());
        };
        return Value<Result>{add({sizeof(Result), name, glsl_type<Result>, kernel, {operands.node...}})};
    }

    /// Statements that work out the `wanted` nodes, and nothing else.
    std::string statements(std::span<const int> wanted) const;
    std::string expression(int node) const;

private:
    friend class DataflowRun;
    using Kernel = void (*)(void* out, void* const* in, int count);

    struct Node {
        size_t bytes;
        std::string code;
        const char* type = nullptr;
        Kernel kernel = nullptr;
        std::vector<int> operands;
        std::vector<std::byte> constant;
    };

    template <auto Function, class Result, class... Operands, size_t... Index>
    [[gnu::flatten]] static void over_samples(void* out, void* const* in, int count, std::index_sequence<Index...>) {
        for (int i = 0; i < count; ++i)
            static_cast<Result*>(out)[i] = Function(static_cast<const Operands*>(in[Index])[i]...);
    }

    int add(Node node);
    std::vector<bool> needed_for(std::span<const int> wanted) const;

    std::vector<Node> nodes_;
};

/// Works out some nodes of a Dataflow on the CPU, a batch of samples at a time.
class DataflowRun {
public:
    DataflowRun(const Dataflow& flow, std::span<const int> wanted, int batch_size);

    /// One for each sample of the batch; null if no wanted node depends on it.
    template <class T>
    T* operator[](Value<T> value) const {
        return value ? static_cast<T*>(columns_[value.node]) : nullptr;
    }

    /// The given values must be filled in first.
    void run(int count);

private:
    struct Call {
        Dataflow::Kernel kernel;
        void* out;
        std::vector<void*> in;
    };

    std::vector<dvec2> memory_;  ///< in a type that aligns all others
    std::vector<void*> columns_;
    std::vector<Call> calls_;
};

}  // namespace scree
