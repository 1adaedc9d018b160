#include <dlfcn.h>
#include <fmt/core.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "core/system.h"

namespace trivox {

std::uint64_t installedMemoryBytes() {
    return static_cast<std::uint64_t>(::sysconf(_SC_PHYS_PAGES) * ::sysconf(_SC_PAGESIZE));
}

void* mapZeroes(std::size_t bytes) {
    void* memory = ::mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    // Rays cross a page per slice; huge pages keep them in the TLB.
    ::madvise(memory, bytes, MADV_HUGEPAGE);
    return memory;
}

void unmap(void* memory, std::size_t bytes) {
    ::munmap(memory, bytes);
}

void reuseFreedMemory() {
    ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
    ::mallopt(M_TRIM_THRESHOLD, 64 << 20);
    ::mallopt(M_TOP_PAD, 16 << 20);
}

std::string stampOf(const Path& file) {
    struct stat status {};
    ::stat(file.c_str(), &status);
    return fmt::format("{} {} {} {}.{} {}.{}\n", status.st_dev, status.st_ino, status.st_size, status.st_mtim.tv_sec,
                       status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

std::string stampOfProgram() {
    return stampOf("/proc/self/exe");
}

bool isErrorStreamATerminal() {
    return ::isatty(STDERR_FILENO) != 0;
}

void surviveFileSizeLimits() {
    std::signal(SIGXFSZ, SIG_IGN);
}

void* symbolIn(const char* library, const char* name) {
    if (library == nullptr) return ::dlsym(RTLD_DEFAULT, name);
    void* handle = ::dlopen(library, RTLD_NOW);
    return handle != nullptr ? ::dlsym(handle, name) : nullptr;
}

}  // namespace trivox
