#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "lod/chunk_mesh.hpp"
#include "lod/landscape_change.hpp"

namespace scree {

struct Chunk {
    std::shared_ptr<const ChunkMesh> mesh;
    std::shared_ptr<void> uploaded;  ///< the renderer's copy
    bool stale = false;              ///< still drawn, until it is built again
    uint64_t last_used = 0, built_at = 0;
    size_t bytes = 0;
};

/// Meshes by node, built on worker threads. Its own methods are for one thread.
class ChunkCache {
public:
    ChunkCache();
    ~ChunkCache();

    void show(LandscapePtr landscape, const LandscapeChange& change);
    void set_pixel_error(double pixel_error);

    /// Null if it is not built. The pointer holds until the next call of any other method.
    Chunk* find(Node node);

    /// Replaces the work that has not started; the most urgent comes first.
    void request(const std::vector<Node>& nodes);

    /// Waits until the first `count` requests are built or the time is up, and takes in all that are.
    void collect(size_t count = 0, double wait_ms = 0);

    /// Starts a frame, and drops the meshes used longest ago if there are too many.
    /// It keeps less unless the view `may_return` to where it has been.
    void next_frame(bool may_return = true);
    size_t size() const { return chunks_.size(); }

private:
    struct Job {
        Node node;
        LandscapePtr landscape;
        double pixel_error;
        std::shared_ptr<const ChunkMesh> parent;
        bool stale = false, dropped = false, done = false;
        std::shared_ptr<const ChunkMesh> mesh;
        std::exception_ptr failure;
    };

    void work();
    void clear();

    LandscapePtr landscape_;
    double pixel_error_ = 2;
    std::map<Node, Chunk> chunks_;
    uint64_t frame_ = 0;
    std::vector<Node> requested_;

    std::mutex mutex_;
    std::condition_variable work_waiting_, work_done_;
    std::vector<std::shared_ptr<Job>> queued_;  ///< the most urgent last
    std::map<Node, std::shared_ptr<Job>> started_;
    bool stopping_ = false;
    std::vector<std::thread> workers_;
};

}  // namespace scree
