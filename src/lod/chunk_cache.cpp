#include "lod/chunk_cache.hpp"

#include <utility>

namespace scree {
namespace {

size_t bytes_of(const ChunkMesh& mesh) {
    constexpr size_t overhead_bytes = 8192;
    return overhead_bytes + mesh.vertices.capacity() * sizeof(ChunkVertex) +
           mesh.indices.capacity() * sizeof(uint16_t) + mesh.surface_m.count() * sizeof(float);
}

}  // namespace

ChunkCache::ChunkCache() {
    for (unsigned i = 0; i < std::clamp(std::thread::hardware_concurrency(), 1U, 8U); ++i)
        workers_.emplace_back([this] { work(); });
}

ChunkCache::~ChunkCache() {
    {
        const std::lock_guard lock(mutex_);
        stopping_ = true;
    }
    work_waiting_.notify_all();
    for (std::thread& worker : workers_) worker.join();
}

void ChunkCache::work() {
    std::unique_lock lock(mutex_);
    while (true) {
        work_waiting_.wait(lock, [&] { return stopping_ || !queued_.empty(); });
        if (stopping_) return;
        const std::shared_ptr<Job> job = std::move(queued_.back());
        queued_.pop_back();
        started_[job->node] = job;
        lock.unlock();
        try {
            job->mesh = std::make_shared<ChunkMesh>(
                build_chunk(*job->landscape, job->node, job->pixel_error, job->parent.get()));
        } catch (...) {
            job->failure = std::current_exception();
        }
        lock.lock();
        job->done = true;
        work_done_.notify_one();
    }
}

void ChunkCache::clear() {
    chunks_.clear();
    const std::lock_guard lock(mutex_);
    queued_.clear();
    for (auto& [node, job] : started_) job->dropped = true;
}

void ChunkCache::set_pixel_error(double pixel_error) {
    if (std::exchange(pixel_error_, pixel_error) != pixel_error) clear();
}

void ChunkCache::show(LandscapePtr landscape, const LandscapeChange& change) {
    landscape_ = std::move(landscape);
    if (change.new_terrain) return clear();
    const auto outdated = [&](Node node, bool was_displaced) {
        const bool displaced = was_displaced || shows_displacement(*landscape_, node, pixel_error_);
        return change.all_meshes || (displaced && change.displaced_meshes) ||
               std::any_of(change.areas.begin(), change.areas.end(), [&](const Rect& area) {
                   return node.is_touched_by(area, displaced         ? change.reach_cells
                                                   : node.level <= 0 ? change.ground_reach_cells
                                                                     : 0);
               });
    };
    for (auto& [node, chunk] : chunks_) chunk.stale = chunk.stale || outdated(node, chunk.mesh->displaced);
    const std::lock_guard lock(mutex_);
    queued_.clear();
    for (auto& [node, job] : started_) job->stale = job->stale || outdated(node, true);
}

Chunk* ChunkCache::find(Node node) {
    const auto entry = chunks_.find(node);
    if (entry == chunks_.end()) return nullptr;
    entry->second.last_used = frame_;
    return &entry->second;
}

void ChunkCache::request(const std::vector<Node>& nodes) {
    requested_ = nodes;
    const std::lock_guard lock(mutex_);
    queued_.clear();
    for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
        if (started_.contains(*node)) continue;
        const auto parent = chunks_.find(node->ancestor(1));
        const bool can_morph = parent != chunks_.end() && !parent->second.stale;
        queued_.push_back(
            std::make_shared<Job>(Job{*node, landscape_, pixel_error_, can_morph ? parent->second.mesh : nullptr}));
    }
    work_waiting_.notify_all();
}

void ChunkCache::collect(size_t count, double wait_ms) {
    std::unique_lock lock(mutex_);
    size_t built = 0;
    work_done_.wait_for(lock, std::chrono::duration<double, std::milli>(wait_ms), [&] {
        while (built < count && started_.contains(requested_[built]) && started_[requested_[built]]->done) ++built;
        return built == count;
    });
    for (auto entry = started_.begin(); entry != started_.end();) {
        const std::shared_ptr<Job> job = entry->second;
        entry = job->done ? started_.erase(entry) : std::next(entry);
        if (!job->done || job->dropped) continue;
        if (job->failure) std::rethrow_exception(job->failure);
        chunks_[job->node] = {job->mesh, nullptr, job->stale, frame_, frame_, bytes_of(*job->mesh)};
    }
}

void ChunkCache::next_frame(bool may_return) {
    // The renderer's copies take about as much again.
    const size_t most_bytes = size_t(may_return ? 80 : 20) << 20;
    ++frame_;
    size_t bytes = 0;
    for (const auto& [node, chunk] : chunks_) bytes += chunk.bytes;
    if (bytes <= most_bytes) return;
    std::vector<std::pair<uint64_t, Node>> by_age;
    for (const auto& [node, chunk] : chunks_) by_age.emplace_back(chunk.last_used, node);
    std::sort(by_age.begin(), by_age.end());
    for (const auto& [last_used, node] : by_age) {
        if (bytes <= most_bytes / 20 * 19 || last_used + 2 > frame_) break;
        bytes -= chunks_.at(node).bytes;
        chunks_.erase(node);
    }
}

}  // namespace scree
