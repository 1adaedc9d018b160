#pragma once

#include <optional>
#include <span>

#include "core/files.h"
#include "pacs/client.h"

namespace trivox::pacs {

/// The multipart body of a STOW-RS request. Files are read as it is sent. Throws FileError.
class Upload {
public:
    explicit Upload(std::span<const Outgoing> files);

    std::string contentType() const;
    std::uint64_t bytes() const { return bytes_; }
    /// Returns 0 at the end.
    std::size_t read(std::span<std::byte> into);
    void rewind() { next_ = offset_ = 0; }

private:
    struct Piece {
        std::string text;
        std::unique_ptr<InputFile> file;  ///< In place of the text.

        std::uint64_t bytes() const { return file ? file->size() : text.size(); }
    };

    std::string boundary_;
    std::vector<Piece> pieces_;
    std::size_t next_ = 0;
    std::uint64_t bytes_ = 0;
    std::uint64_t offset_ = 0;  ///< In the next piece.
};

}  // namespace trivox::pacs
