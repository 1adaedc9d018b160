#include "pacs/web/multipart.h"

#include "core/text.h"

namespace trivox::pacs {

std::string MultipartReader::boundaryOf(std::string_view contentType) {
    const std::size_t at = lowerCase(contentType).find("boundary=");
    if (at == std::string::npos) return "";
    const std::string_view rest = trimmed(contentType.substr(at + 9));
    return std::string(rest.starts_with('"') ? split(rest, '"')[1] : trimmed(split(rest, ';')[0]));
}

bool MultipartReader::read(std::string_view bytes) {
    constexpr std::size_t kMostHeaderBytes = 64 << 10;
    if (isFinished()) return true;
    pending_ += bytes;
    while (!isFinished()) {
        const std::size_t used = place_ == Place::Headers ? readHeaders() : readContent();
        if (used == 0) break;
        pending_.erase(0, used);
    }
    return place_ != Place::Headers || pending_.size() <= kMostHeaderBytes;
}

std::size_t MultipartReader::readContent() {
    const std::size_t at = pending_.find(delimiter_);
    const bool isFound = at != std::string::npos;
    const std::size_t content = isFound ? at : pending_.size() - std::min(pending_.size(), delimiter_.size() - 1);
    if (place_ == Place::Body && content > 0) onBytes_({pending_.data(), content});
    if (!isFound) return content;
    if (place_ == Place::Body) onPartEnd_();
    place_ = Place::Headers;
    return at + delimiter_.size();
}

std::size_t MultipartReader::readHeaders() {
    if (pending_.starts_with("--")) {
        place_ = Place::End;
        return pending_.size();
    }
    const std::size_t at = pending_.find("\r\n\r\n");
    if (at == std::string::npos) return 0;
    place_ = Place::Body;
    return at + 4;
}

}  // namespace trivox::pacs
