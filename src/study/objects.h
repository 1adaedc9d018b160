#pragma once

#include "study/catalogue.h"

// How objects without pixels stand to the listed images.
namespace trivox {

struct ImagePlace {
    DisplaySetPtr displaySet;
    int frame = 0;
    int slice = 0;
};

/// Whether it has pages to read.
bool isDocument(const DisplaySet& object);
/// The display sets of the object's patient that hold any of the images that it refers to.
std::vector<DisplaySetPtr> displaySetsFor(const Catalogue& catalogue, const DisplaySet& object);
/// Where each image of a DICOM display set lies in it.
std::map<ImageReference, ImagePlace> imagePlacesOf(const DisplaySetPtr& displaySet);

/// For each of the catalogue's objects, why it cannot be used or not in full; empty where it can.
std::map<DisplaySetPtr, std::string> problemsOfObjects(const Catalogue& catalogue);

/// From the space of one display set to that of another, if this registration object joins them.
std::optional<Rigid> registeredMotion(const DisplaySet& object, const DisplaySet& from, const DisplaySet& to);

}  // namespace trivox
