#include "pacs/web/upload.h"

#include <cstring>

#include "core/crypto.h"
#include "io/dicom/data_set.h"

namespace trivox::pacs {

Upload::Upload(std::span<const Outgoing> files) : boundary_(randomToken()) {
    for (const Outgoing& file : files) {
        pieces_.push_back({"--" + boundary_ + "\r\nContent-Type: application/dicom\r\n\r\n", nullptr});
        if (file.hasFileHeader) {
            pieces_.push_back({"", std::make_unique<InputFile>(file.path)});
        } else {
            std::string& bytes = pieces_.back().text;
            dicom::encode(*dicom::openFile(file.path), DcmXfer(file.transferSyntax.c_str()).getXfer(), file.path,
                          [&](std::string_view more) { bytes += more; });
        }
        pieces_.push_back({"\r\n", nullptr});
    }
    pieces_.push_back({"--" + boundary_ + "--\r\n", nullptr});
    for (const Piece& piece : pieces_) bytes_ += piece.bytes();
}

std::string Upload::contentType() const {
    return "multipart/related; type=\"application/dicom\"; boundary=" + boundary_;
}

std::size_t Upload::read(std::span<std::byte> into) {
    if (next_ == pieces_.size()) return 0;
    const Piece& piece = pieces_[next_];
    into = into.first(std::min<std::uint64_t>(into.size(), piece.bytes() - offset_));
    if (!piece.file) {
        std::memcpy(into.data(), piece.text.data() + offset_, into.size());
    } else if (piece.file->readAt(offset_, into) != into.size()) {
        throw FileError(piece.file->path(), "it changed while it was being sent", "Send it again.");
    }
    offset_ += into.size();
    if (offset_ == piece.bytes()) {
        ++next_;
        offset_ = 0;
    }
    return into.size();
}

}  // namespace trivox::pacs
