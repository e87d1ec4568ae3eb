#include "surface/dataflow.hpp"

#include <fmt/core.h>

#include <cassert>

namespace scree {

int Dataflow::add(Node node) {
    assert(std::all_of(node.operands.begin(), node.operands.end(), [](int operand) { return operand >= 0; }));
    nodes_.push_back(std::move(node));
    return int(nodes_.size()) - 1;
}

std::vector<bool> Dataflow::needed_for(std::span<const int> wanted) const {
    std::vector<bool> needed(nodes_.size());
    for (const int node : wanted) needed[node] = true;
    for (size_t node = nodes_.size(); node-- > 0;)
        if (needed[node])
            for (const int operand : nodes_[node].operands) needed[operand] = true;
    return needed;
}

std::string Dataflow::expression(int node) const {
    return nodes_[node].kernel ? fmt::format("v{}", node) : nodes_[node].code;
}

std::string Dataflow::statements(std::span<const int> wanted) const {
    const std::vector<bool> needed = needed_for(wanted);
    std::string code;
    for (int index = 0; index < int(nodes_.size()); ++index) {
        const Node& node = nodes_[index];
        if (!needed[index] || !node.kernel) continue;
        std::string operands;
        for (const int operand : node.operands) operands += (operands.empty() ? "" : ", ") + expression(operand);
        code += fmt::format("{} {} = {}({});\n", node.type, expression(index), node.code, operands);
    }
    return code;
}

DataflowRun::DataflowRun(const Dataflow& flow, std::span<const int> wanted, int batch_size)
    : columns_(flow.nodes_.size()) {
    const std::vector<bool> needed = flow.needed_for(wanted);
    const auto length = [&](size_t node) {
        return needed[node] ? flow.nodes_[node].bytes * batch_size / sizeof(dvec2) + 1 : 0;
    };
    size_t used = 0;
    for (size_t node = 0; node < needed.size(); ++node) used += length(node);
    memory_.resize(std::exchange(used, 0));
    for (size_t index = 0; index < needed.size(); ++index) {
        if (!needed[index]) continue;
        const Dataflow::Node& node = flow.nodes_[index];
        columns_[index] = &memory_[used];
        used += length(index);
        for (int i = 0; i < batch_size && !node.constant.empty(); ++i)
            std::memcpy(static_cast<std::byte*>(columns_[index]) + i * node.bytes, node.constant.data(), node.bytes);
        if (!node.kernel) continue;
        Call& call = calls_.emplace_back(Call{node.kernel, columns_[index]});
        for (const int operand : node.operands) call.in.push_back(columns_[operand]);
    }
}

void DataflowRun::run(int count) {
    for (const Call& call : calls_) call.kernel(call.out, call.in.data(), count);
}

}  // namespace scree
