#pragma once

#include <span>

#include "core/space.h"
#include "io/dicom/data_set.h"
#include "study/labels.h"

namespace trivox::dicom {

/// Writes the attributes of a data set or sequence item, which must outlive it.
class Item {
public:
    explicit Item(DcmItem& item) : item_(&item) {}

    /// UTF-8 or numbers, with backslashes between values. It may be empty.
    void put(const DcmTag& tag, const std::string& values) const { item_->putAndInsertString(tag, values.c_str()); }
    /// One value of free text, cut to the length that its type allows.
    void putText(const DcmTag& tag, std::string text) const;
    void putNumbers(const DcmTag& tag, const std::vector<double>& numbers) const;
    void putVector(const DcmTag& tag, const Vec3& v) const { putNumbers(tag, {v.x, v.y, v.z}); }
    void putWords(const DcmTag& tag, const std::vector<std::uint16_t>& words) const {
        item_->putAndInsertUint16Array(tag, words.data(), words.size());
    }
    void putBytes(const DcmTag& tag, std::string bytes) const {
        bytes.resize((bytes.size() + 1) / 2 * 2);
        item_->putAndInsertUint8Array(tag, reinterpret_cast<const Uint8*>(bytes.data()), bytes.size());
    }
    void putEmptySequence(const DcmTag& tag) const { item_->insertEmptyElement(tag); }
    /// A new item at the end of a sequence.
    Item add(const DcmTag& sequence) const;
    void addCode(const DcmTag& sequence, const Code& code) const;
    /// The source's value, in UTF-8. When it has none, this gets an empty one if `isRequired`.
    void copy(const DcmTag& tag, const Attributes& source, bool isRequired) const;

    /// Room for the pixels, zeroed.
    std::span<std::uint8_t> putPixelBytes(std::size_t count) const;
    std::span<std::uint16_t> putPixelWords(std::size_t count) const;
    /// The Image Pixel module, for grey pixels or RGB.
    void putPixelFormat(int columns, int rows, int bits, bool isColour, bool isSigned) const;

private:
    DcmItem* item_;
};

}  // namespace trivox::dicom
