#pragma once

#include <set>

#include "io/scan.h"

namespace trivox {

/// Collects the files below some paths, once each however many links lead to a folder. What an export or a retrieval
/// has not finished is left out.
class FileFinder {
public:
    FileFinder(std::vector<SkippedFile>& skipped, Job& job) : skipped_(skipped), job_(job) {}

    void add(const Path& path, int depth = 0);
    /// In natural order.
    std::vector<Path> files() const;

private:
    void addFile(const Path& path, bool wasNamed);
    void addListedFiles(const Path& directoryFile);

    std::vector<SkippedFile>& skipped_;
    Job& job_;
    std::set<Path> folders_;
    std::set<Path> files_;
    std::set<Path> halfMoved_;
};

}  // namespace trivox
