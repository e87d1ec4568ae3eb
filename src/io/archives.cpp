#include "io/archives.hpp"

#include <cpl_string.h>

#include <utility>

#include "core/error.hpp"
#include "io/text.hpp"
#include "io/text_files.hpp"

namespace scree {
namespace {

/// GDAL's name for the inside of an archive; empty if this is none.
std::string inside_of(const std::string& name, bool known_zip = false) {
    const std::string extension = extension_of(name);
    if (known_zip || extension == ".zip") return "/vsizip/{" + name + "}";
    const bool tar = extension == ".tar" || extension == ".tgz" || lower_case(name).ends_with(".tar.gz");
    return tar ? "/vsitar/" + name : "";
}

/// Sidecars and documents. Some drivers would take them for the raster that they describe.
bool is_passed_over(const Path& member) {
    const auto is_hidden = [](const Path& part) { return part.string().starts_with('.') || part == "__MACOSX"; };
    const std::string extension = extension_of(member);
    return !member.has_filename() || std::any_of(member.begin(), member.end(), is_hidden) ||
           (extension == ".adf" && lower_case(member.filename().string()) != "hdr.adf") ||
           is_one_of(extension,
                     ".ovr .aux .rrd .msk .xml .prj .hdr .stx .clr .sta .wld .blw .tfw .pgw .jgw .j2w .pdf .htm .html "
                     ".json .kml .kmz .shp .shx .dbf .cpg .md5 .toml");
}

void add_members(const Member& holder, int depth, const Path& opened, std::vector<Member>& members) {
    constexpr int deepest = 3;
    CPLErrorReset();
    CPLStringList listed(VSIReadDirRecursive(holder.gdal_name.c_str()));
    const bool archive = !holder.on_disk.empty();
    if (archive && (listed.empty() || depth > deepest))
        fail("{}: {}", (holder.shown.empty() ? opened : opened / holder.shown).string(),
             depth > deepest ? "is an archive inside too many others" : "is cut short or damaged");
    listed.Sort();
    for (int i = 0; i < listed.size(); ++i) {
        if (is_passed_over(listed[i])) continue;
        const std::string name = holder.gdal_name + "/" + listed[i];
        Member member{name, holder.shown / listed[i], archive ? holder.on_disk : Path(name)};
        if (const std::string inside = inside_of(name); !inside.empty())
            add_members({inside, member.shown, member.on_disk}, depth + 1, opened, members);
        else if (extension_of(name) == ".gz")
            members.push_back({"/vsigzip/" + name, member.shown.replace_extension(), member.on_disk});
        else
            members.push_back(member);
    }
}

bool starts_as_zip(const Path& path) {
    return file_start(path, 4) == "PK\x03\x04";
}

/// A tar has no index, so one that is cut short just seems to have fewer files. A whole one ends in zeros.
void require_whole_tar(const Path& path) {
    constexpr size_t block_bytes = 512;
    const std::string name = (extension_of(path) == ".tar" ? "" : "/vsigzip/") + path.string();
    const uint64_t size = size_through_gdal(name);
    if (size < block_bytes || size % block_bytes != 0 ||
        read_through_gdal(fmt::format("/vsisubfile/{}_{},{}", size - block_bytes, block_bytes, name), block_bytes) !=
            std::string(block_bytes, '\0'))
        fail("{}: is cut short or damaged", path.string());
}

}  // namespace

bool has_members(const Path& path) {
    std::error_code ignored;
    return std::filesystem::is_directory(path, ignored) || starts_as_zip(path) ||
           inside_of(path).starts_with("/vsitar");
}

std::vector<Member> members_of(const Path& path) {
    start_gdal();
    Path whole = absolute_path(path);
    if (!whole.has_filename()) whole = whole.parent_path();
    std::vector<Member> members;
    if (std::filesystem::is_directory(whole)) {
        add_members({whole}, 0, path, members);
    } else {
        require_file(path);
        add_members({inside_of(whole, starts_as_zip(path)), {}, whole}, 0, path, members);
    }
    Path checked;
    for (const Member& member : members)
        if (inside_of(member.on_disk).starts_with("/vsitar") &&
            std::exchange(checked, member.on_disk) != member.on_disk)
            require_whole_tar(member.on_disk);
    return members;
}

}  // namespace scree
