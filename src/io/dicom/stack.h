#pragma once

#include "io/dicom/slice.h"

namespace trivox::dicom {

/// Of parallel slices of one size, in order along their normal. Throws FileError when they span no volume, or one past
/// the limits.
Geometry geometryOf(const Slices& slices);

class ReaderPool;
/// Keeps a few files parsed that hold several frames, so that each frame costs only its own pixels.
std::shared_ptr<ReaderPool> makeReaderPool();

/// Decodes on all cores. A slice that cannot be decoded leaves a gap and a warning. Throws FileError when none can, and
/// Cancelled. `pool` may be null.
LoadedFrame loadStack(const Slices& slices, ReaderPool* pool, Job& job);

/// Large compressed images are read one by one, and so need not wait for each other.
bool isWorthLoadingInParts(const Slices& slices);
/// Gives a display set of one frame a `load` and a `loadPart` that share what they have decoded.
void loadInParts(const Slices& slices, DisplaySet& displaySet);

}  // namespace trivox::dicom
