// Output files that appear whole and together, or not at all.
// Each is written beside its target under a temporary name, and renamed once all are on the disk. A signal
// removes the temporary files.
#pragma once

#include <cstdio>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace bsda::cli {

using Sink = std::function<void(std::string_view)>;

class Outputs {
 public:
  // Checks, before any long work, that each path can be written and is no input. Empty paths are skipped.
  Outputs(const std::vector<std::string>& paths, const std::vector<std::string>& inputs);
  ~Outputs();
  Outputs(const Outputs&) = delete;
  Outputs& operator=(const Outputs&) = delete;

  using Producer = std::function<void(const Sink&)>;

  // Does nothing for an empty path. "-" is standard output. That, or any other pipe or device, is written by
  // `commit`, once the files are in place. So a reader that stops early cannot cost those.
  void write(const std::string& path, const Producer& produce);
  void commit();

 private:
  struct Staged {
    std::string temporary;
    std::filesystem::path target;
  };

  std::FILE* stage(const std::string& path);
  void write_now(const std::string& path, const Producer& produce);
  void discard();

  std::vector<Staged> staged_;
  std::vector<std::pair<std::string, Producer>> streams_;
};

}  // namespace bsda::cli
