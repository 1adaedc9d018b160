#pragma once

#include <string>

#include "io/dicom/data_set.h"
#include "study/display_set.h"

namespace trivox::dicom {

/// Of an object without pixels.
DisplaySetKind kindOfObject(const std::string& sopClassUid);
/// Gives an object whose kind is known its name and its facts.
void addFactsOfObject(const Attributes& data, const std::string& sopClassUid, DisplaySet& object);

/// The images that an item of a reference sequence names. Without frame numbers it means all, and is one reference to
/// frame -1.
std::vector<ImageReference> imagesNamedIn(const Attributes& item);

}  // namespace trivox::dicom
