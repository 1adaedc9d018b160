#pragma once

#include "scene/model/scene.h"

// Whose a series is, and how it stands to the others.

namespace trivox {

/// How a series came by its place; empty when its frame of reference gives it.
std::string registrationText(const Scene& scene, const LoadedSeries& series);
/// What is unusual about how a viewport's position goes with those of the others in sight; may be empty.
std::string linkText(const Scene& scene, ViewportId view);
/// "PRIOR 2024-03-01" when the scene holds a later study, with the interval instead when identity is hidden.
std::string priorText(const Scene& scene, const LoadedSeries& layer);
/// Whether the series on the screen, or those fused onto them, name different patients.
bool mixesPatients(const Scene& scene);
bool mixesPatients(const std::vector<const Layer*>& shown);
/// Masks the words that hold a part of the name, the ID or the birth date.
std::string withoutPatient(const std::string& text, const Identity& identity);

/// Such as "120 kVp" or "TR 5660  TE 104"; may be empty.
std::string techniqueText(const DisplaySet& displaySet, int frame);

/// "Doe, Jane" for DICOM's "Doe^Jane".
std::string readableName(const std::string& dicomName);
/// Its description, or while identity is hidden its number: no search finds every name and date in free text.
std::string shownNameOf(const DisplaySet& displaySet, bool showsIdentity);

}  // namespace trivox
