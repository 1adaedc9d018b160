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
bool mixesPatients(const std::vector<const Layer*>& shown);
/// "Doe, Jane" for DICOM's "Doe^Jane".
std::string readableName(const std::string& dicomName);
/// Its description, or while identity is hidden its number: no search finds every name and date in free text.
std::string shownNameOf(const DisplaySet& displaySet, bool showsIdentity);

}  // namespace trivox
