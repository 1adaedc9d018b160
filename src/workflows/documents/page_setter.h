#pragma once

#include "render/overlay.h"

namespace trivox {

/// Sets text, tables and figures on A4 pages, from the top down. Lengths are in points.
class PageSetter {
public:
    static constexpr Vec2 kSize{595, 842};
    static constexpr double kMargin = 48;
    static constexpr double kWidth = kSize.x - 2 * kMargin;
    static constexpr Colour kInk{0.05}, kFaintInk{0.38};

    struct Figure {
        Overlay drawing;  ///< From the origin.
        std::string caption;
    };

    /// It goes to the next page unless `room` is left for it and what follows.
    void addHeading(const std::string& text, double height = 12, double room = 70);
    void addText(const std::string& text, const Colour& colour = kInk, double height = 9.5, bool isBold = false);
    void addSpace(double height) { top_ += height; }
    /// The first row is the head, and comes again on each page. `shares` of the width add up to 1.
    void addTable(const std::vector<std::vector<std::string>>& rows, const std::vector<double>& shares);
    /// In rows, as many as fit.
    void addFigures(const std::vector<Figure>& figures, const Vec2& size);

    /// Each has `footer` and its number.
    std::vector<Overlay> finish(const std::string& footer) &&;

private:
    /// Returns whether that took a new page.
    bool makeRoom(double height);
    void addRow(const std::vector<std::string>& cells, const std::vector<double>& shares,
                const std::vector<std::string>* head);

    std::vector<Overlay> pages_{1};
    double top_ = kMargin;
};

}  // namespace trivox
