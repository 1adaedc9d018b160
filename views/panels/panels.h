#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

class Column;

class Workstation;

// The parts of the window round the views. Each belongs to its parent, and follows the session by itself.

/// The tools, the table and the plots of measurements, and the controls of a curve.
wxWindow* createMeasurePanel(wxWindow* parent, Session& session);
/// The plot of the selected measurement.
void addPlotRows(const Column& column, Session& session);
/// Findings, their change and response, and the report's text.
wxWindow* createFindingsPanel(wxWindow* parent, Session& session);
/// The list of segments, and the editor.
wxWindow* createSegmentPanel(wxWindow* parent, Session& session);
/// The list, and the rows for the selected segment.
void addSegmentListRows(const Column& column, Session& session);
/// Fused volumes, dose, comparison and SUV.
wxWindow* createLayerPanel(wxWindow* parent, Session& session);
void addRegistrationRows(const Column& column, Session& session);
/// Rendering mode, preset gallery and transfer-function editor.
wxWindow* createPropertyPanel(wxWindow* parent, Workstation& workstation);
/// Thumbnails of the open volume under every preset.
/// It offers the presets that suit the series, or all of them while `*showsAll`.
wxWindow* createPresetGallery(wxWindow* parent, Workstation& workstation, std::shared_ptr<const bool> showsAll);
wxWindow* createTransferCanvas(wxWindow* parent, Session& session);
/// The canvas, with the controls above and below it.
void addEditorRows(const Column& column, Session& session);
/// Shows the editor in a window of its own too, which is made when it is first asked for.
wxControl* createFloatButton(const Column& column, Session& session);
/// For cinematic rendering: what the look's page has; the selected tissue's material; and the lights' page.
void addCinematicRows(const Column& column);
void addMaterialRows(const Column& column, TransferEditor& editor);
void addRigRows(const Column& column, Session& session);
/// Lights, material and effects.
wxWindow* createLightPanel(wxWindow* parent, Session& session);
/// Camera, further 3D views, quality and post-processing.
wxWindow* createRenderPanel(wxWindow* parent, Session& session);
/// Cuts, crop box, clip planes and lens.
wxWindow* createClipPanel(wxWindow* parent, Session& session);
wxWindow* createSurfacePanel(wxWindow* parent, Workstation& workstation);
/// Ways to open something, recent files and samples. It stands beside the views, which may show a sample meanwhile.
wxWindow* createStartScreen(wxWindow* parent, Workstation& workstation);

/// Patients, studies and series. It hides itself when there is only one series.
wxWindow* createSeriesBrowser(wxWindow* parent, Workstation& workstation);
inline constexpr int kLeastListWidth = 150;
/// The frame slider and cine, for a series of several frames.
wxWindow* createFrameBar(wxWindow* parent, Session& session);
/// Errors and warnings. It lies over the top of `area`, a child of `parent`. It hides itself when there are none.
wxWindow* createBanner(wxWindow* parent, wxWindow* area, Workstation& workstation);
/// The readout, the progress of background work, and the renderer in use.
wxWindow* createStatusLine(wxWindow* parent, Workstation& workstation);

}  // namespace trivox::views
