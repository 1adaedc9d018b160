#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace trivox::pacs {

/// Takes a multipart body (RFC 2046) apart as it arrives, in pieces of any size.
class MultipartReader {
public:
    /// Empty when the Content-Type has none.
    static std::string boundaryOf(std::string_view contentType);

    /// A part ends only when the boundary after it has arrived, so one that is cut short never does.
    MultipartReader(const std::string& boundary, std::function<void(std::string_view)> onBytes,
                    std::function<void()> onPartEnd)
        : delimiter_("\r\n--" + boundary), onBytes_(std::move(onBytes)), onPartEnd_(std::move(onPartEnd)) {}

    /// Returns false when it is malformed.
    bool read(std::string_view bytes);
    bool isFinished() const { return place_ == Place::End; }

private:
    enum class Place { Preamble, Headers, Body, End };

    /// Each returns how many of the pending bytes it has used up.
    std::size_t readContent();
    std::size_t readHeaders();

    std::string delimiter_;
    std::function<void(std::string_view)> onBytes_;
    std::function<void()> onPartEnd_;
    Place place_ = Place::Preamble;
    std::string pending_ = "\r\n";  ///< The first boundary need not follow a line break.
};

}  // namespace trivox::pacs
