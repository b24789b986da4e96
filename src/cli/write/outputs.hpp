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

  // Does nothing for an empty path. "-" is standard output.
  void write(const std::string& path, const std::function<void(const Sink&)>& produce);
  void commit();

 private:
  struct Staged {
    std::string temporary;
    std::filesystem::path target;
  };

  std::FILE* stage(const std::string& path);
  void discard();

  std::vector<Staged> staged_;
};

}  // namespace bsda::cli
