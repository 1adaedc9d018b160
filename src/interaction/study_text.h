#pragma once

#include "scene/scene.h"

// Whose a series is, and how it stands to the others.

namespace trivox {

/// How a layer came by its place in the scene; empty when its frame of reference gives it.
std::string alignmentText(const Scene& scene, const Layer& layer);
/// "PRIOR 2024-03-01" when the scene holds a later study, with the interval instead when identity is hidden.
std::string priorText(const Scene& scene, const Layer& layer);
/// Whether the series on the screen, or those fused onto them, name different patients.
bool mixesPatients(const Scene& scene);
/// "Doe, Jane" for DICOM's "Doe^Jane".
std::string readableName(const std::string& dicomName);
/// Free text as it may be shown: while identity is hidden, without the patient's ID, names and birth date.
std::string shownTextOf(std::string text, const Identity& patient, bool showsIdentity);
/// The same for its description. One that is a file's name is hidden whole.
std::string shownNameOf(const DisplaySet& displaySet, bool showsIdentity);

}  // namespace trivox
