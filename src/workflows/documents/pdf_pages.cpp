#include <fmt/format.h>
#include <poppler.h>

#include <mutex>

#include "core/lazy_library.h"
#include "render/painter.h"
#include "workflows/documents/documents.h"

namespace trivox {
namespace {

constexpr LazyLibrary kPoppler(TRIVOX_POPPLER_LIBRARY, "shows PDF documents (libpoppler-glib)");
constexpr int kMostPdfPages = 10'000;

template <class Object>
using Referenced = std::unique_ptr<Object, void (*)(void*)>;

class PdfPages final : public Pages {
public:
    PdfPages(const std::string& bytes, const Path& file) : document_(nullptr, g_object_unref) {
        const auto open = TRIVOX_LAZY(kPoppler, poppler_document_new_from_bytes);
        GBytes* copy = g_bytes_new(bytes.data(), bytes.size());
        document_.reset(open(copy, nullptr, nullptr));
        g_bytes_unref(copy);
        count_ = document_ ? TRIVOX_LAZY(kPoppler, poppler_document_get_n_pages)(document_.get()) : 0;
        const Referenced<PopplerPage> first = pageAt(0);
        constexpr const char* kRemedy = "Write it out with trivox-cli document, and try a PDF reader.";
        if (!first) throw FileError(file, "its PDF is damaged, or needs a password", kRemedy);
        if (count_ > kMostPdfPages)
            throw FileError(file, fmt::format("its PDF has more than {} pages", kMostPdfPages), kRemedy);
        const Vec2 own = sizeOf(*first);
        size_ = glm::max(own * (842 / std::max(own.x, own.y)), 16.0);
    }

    int count() const override { return count_; }
    Vec2 size() const override { return size_; }

    void paint(int page, const Vec2& corner, double pixelsPerPoint, Image& picture) const override {
        const std::scoped_lock lock(mutex_);
        const Referenced<PopplerPage> shown = pageAt(page);
        if (!shown) return burnIn(picture, {Label{"This page is damaged", picture.size.vec() / 2.0, Vec2(0.5)}}, 1);
        // A page of another shape than the first is fitted into that.
        const Vec2 own = sizeOf(*shown);
        const double scale = pixelsPerPoint * std::min(size_.x / own.x, size_.y / own.y);
        const Vec2 origin = corner + (size_ * pixelsPerPoint - own * scale) / 2.0;
        drawInto(picture, [&](cairo_t* cairo) {
            cairo_translate(cairo, origin.x, origin.y);
            cairo_scale(cairo, scale, scale);
            cairo_rectangle(cairo, 0, 0, own.x, own.y);
            cairo_clip(cairo);
            cairo_set_source_rgb(cairo, 1, 1, 1);
            cairo_paint(cairo);
            TRIVOX_LAZY(kPoppler, poppler_page_render)(shown.get(), cairo);
        });
    }

private:
    Referenced<PopplerPage> pageAt(int page) const {
        return {page < count_ ? TRIVOX_LAZY(kPoppler, poppler_document_get_page)(document_.get(), page) : nullptr,
                g_object_unref};
    }

    static Vec2 sizeOf(PopplerPage& page) {
        Vec2 size(0);
        TRIVOX_LAZY(kPoppler, poppler_page_get_size)(&page, &size.x, &size.y);
        return {std::fmin(std::fmax(size.x, 1), 1e6), std::fmin(std::fmax(size.y, 1), 1e6)};
    }

    Referenced<PopplerDocument> document_;
    int count_ = 0;
    Vec2 size_{1};
    mutable std::mutex mutex_;
};

}  // namespace

std::shared_ptr<const Pages> pagesOfPdf(const std::string& bytes, const Path& file) {
    return std::make_shared<const PdfPages>(bytes, file);
}

}  // namespace trivox
