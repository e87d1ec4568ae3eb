#include "terrain/pyramid_cache.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstring>
#include <list>
#include <mutex>

#include "core/random.hpp"
#include "io/raster.hpp"
#include "io/text.hpp"
#include "terrain/pyramid_builder.hpp"

namespace scree {
namespace {

constexpr uint64_t pyramid_format = 2;
constexpr size_t pages_in_memory = 640;

uint64_t checksum(const void* data, size_t bytes) {
    uint64_t sum = 1, sum_of_sums = 0;
    for (size_t at = 0; at < bytes; at += 8) {
        uint64_t word = 0;
        std::memcpy(&word, static_cast<const char*>(data) + at, 8);
        sum_of_sums += sum += word;
    }
    return scramble(sum) ^ sum_of_sums;
}

struct PyramidHeader {
    uint64_t format = pyramid_format, stamp = 0;
    HeightStatistics statistics;
};

/// A header, then the pages in order of their index; each is followed by its checksum.
class PyramidFile : public PageStore {
public:
    PyramidFile(const Path& path, int mode, PyramidShape shape)
        : path_(path), file_(open(path.c_str(), mode | O_CLOEXEC)), shape_(shape) {}
    ~PyramidFile() override {
        if (file_ >= 0) close(file_);
    }
    PyramidFile(const PyramidFile&) = delete;
    PyramidFile& operator=(const PyramidFile&) = delete;

    static uint64_t offset_of(PyramidShape shape, size_t index) {
        const size_t source_pages = std::min(index, shape.page_index({1, 0, 0}));
        return sizeof(PyramidHeader) + 8 + source_pages * (page_bytes(0) + 8) +
               (index - source_pages) * (page_bytes(1) + 8);
    }

    /// Nothing unless the file is whole and made from this source.
    std::optional<HeightStatistics> statistics(uint64_t stamp) const {
        PyramidHeader header;
        const bool whole = file_ >= 0 && uint64_t(lseek(file_, 0, SEEK_END)) == offset_of(shape_, shape_.page_count());
        if (!whole || !read_block(0, &header, sizeof header) || header.format != pyramid_format ||
            header.stamp != stamp)
            return std::nullopt;
        return header.statistics;
    }
    void finish(const PyramidHeader& header) { write_block(0, &header, sizeof header); }

    /// Null if the page is damaged.
    std::shared_ptr<const Page> get(PageKey key) const override {
        {
            const std::lock_guard lock(mutex_);
            if (const auto found = places_.find(key); found != places_.end()) {
                recent_.splice(recent_.begin(), recent_, found->second);
                return recent_.front().second;
            }
        }
        const auto page = std::make_shared<Page>();
        if (!read_block(offset_of(shape_, shape_.page_index(key)), page.get(), page_bytes(key.level))) return nullptr;
        const std::lock_guard lock(mutex_);
        if (!places_.contains(key)) places_[key] = recent_.emplace(recent_.begin(), key, page);
        if (recent_.size() > pages_in_memory) {
            places_.erase(recent_.back().first);
            recent_.pop_back();
        }
        return page;
    }

    void put(PageKey key, std::shared_ptr<const Page> page) override {
        write_block(offset_of(shape_, shape_.page_index(key)), page.get(), page_bytes(key.level));
    }

private:
    static size_t page_bytes(int level) { return level == 0 ? offsetof(Page, slope_spread) : sizeof(Page); }

    bool read_block(uint64_t offset, void* data, size_t bytes) const {
        uint64_t stored = 0;
        return pread(file_, data, bytes, off_t(offset)) == ssize_t(bytes) &&
               pread(file_, &stored, 8, off_t(offset + bytes)) == 8 && stored == checksum(data, bytes);
    }
    void write_block(uint64_t offset, const void* data, size_t bytes) {
        const uint64_t sum = checksum(data, bytes);
        errno = ENOSPC;  // what a short write means
        if (pwrite(file_, data, bytes, off_t(offset)) != ssize_t(bytes) ||
            pwrite(file_, &sum, 8, off_t(offset + bytes)) != 8)
            fail("{}: cannot cache the terrain's pyramid: {}. XDG_CACHE_HOME moves the cache",
                 path_.parent_path().string(), std::strerror(errno));
    }

    using Recent = std::list<std::pair<PageKey, std::shared_ptr<const Page>>>;
    Path path_;
    int file_;
    PyramidShape shape_;
    mutable std::mutex mutex_;
    mutable Recent recent_;
    mutable std::map<PageKey, Recent::iterator> places_;
};

Path pyramid_path(const HeightSource& source) {
    return cache_folder() / "pyramids" / fmt::format("{:016x}.pyramid", source.stamp);
}

/// Removes the pyramids used longest ago until `bytes` more fit under the cap.
void make_room(const Path& folder, uint64_t bytes) {
    const char* cap_gib = std::getenv("SCREE_CACHE_GIB");
    const double cap = parse_number(cap_gib ? cap_gib : "").value_or(10) * (1 << 30);
    std::multimap<std::filesystem::file_time_type, Path, std::greater<>> newest_first;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(folder, ignored))
        if (entry.path().extension() == ".pyramid") newest_first.emplace(entry.last_write_time(ignored), entry.path());
    for (const auto& [time, path] : newest_first)
        if (double(bytes += std::filesystem::file_size(path, ignored)) > cap) std::filesystem::remove(path, ignored);
}

class CachedPyramid : public PageStore {
public:
    CachedPyramid(std::shared_ptr<HeightSource> source, const Progress& progress) : source_(std::move(source)) {
        if (!has_cached_pyramid(*source_)) build(progress);
        reopen();
    }

    HeightStatistics statistics() const { return statistics_; }

    std::shared_ptr<const Page> get(PageKey key) const override {
        std::unique_lock lock(mutex_);
        const std::shared_ptr<PyramidFile> file = file_;
        lock.unlock();
        if (auto page = file->get(key)) return page;
        lock.lock();
        if (file == file_) {
            build({});
            reopen();
        }
        if (auto page = file_->get(key)) return page;
        fail("{}: cannot be read back; the disk may be failing", pyramid_path(*source_).string());
    }
    void put(PageKey, std::shared_ptr<const Page>) override { throw std::logic_error("a cached pyramid is read-only"); }

private:
    void build(const Progress& progress) const {
        const PyramidShape shape{source_->place.size};
        AtomicFile file(pyramid_path(*source_));
        make_room(file.draft().parent_path(), PyramidFile::offset_of(shape, shape.page_count()));
        const auto draft = std::make_shared<PyramidFile>(file.draft(), O_RDWR, shape);
        draft->finish({pyramid_format, source_->stamp, build_pyramid(*source_, draft, progress)});
        file.commit();
        free_raster_buffers();
    }

    void reopen() const {
        const Path path = pyramid_path(*source_);
        file_ = std::make_shared<PyramidFile>(path, O_RDONLY, PyramidShape{source_->place.size});
        const std::optional<HeightStatistics> stored = file_->statistics(source_->stamp);
        if (!stored) fail("{}: cannot be read back; the disk may be failing", path.string());
        statistics_ = *stored;
        std::error_code ignored;
        std::filesystem::last_write_time(path, std::filesystem::file_time_type::clock::now(), ignored);
    }

    std::shared_ptr<HeightSource> source_;
    mutable std::mutex mutex_;
    mutable std::shared_ptr<PyramidFile> file_;
    mutable HeightStatistics statistics_;
};

}  // namespace

bool has_cached_pyramid(const HeightSource& source) {
    return PyramidFile(pyramid_path(source), O_RDONLY, {source.place.size}).statistics(source.stamp).has_value();
}

std::shared_ptr<Terrain> terrain_on_disk(const std::shared_ptr<HeightSource>& source, const Progress& progress) {
    const auto store = std::make_shared<CachedPyramid>(source, progress);
    auto terrain = std::make_shared<Terrain>(source->place, store);
    terrain->statistics = store->statistics();
    terrain->revision = terrain->source_id = source->stamp;
    return terrain;
}

}  // namespace scree
