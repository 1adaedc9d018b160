#include "workflows/documents/page_setter.h"

#include <fmt/core.h>

#include "core/text.h"
#include "render/painter.h"

namespace trivox {
namespace {

constexpr double kLeading = 1.4;
constexpr double kSmallText = 8.5;

std::vector<Label> linesOf(const std::string& text, const Label& style) {
    std::vector<Label> lines;
    for (const std::string_view paragraph : split(text, '\n')) {
        Label label = style;
        label.text = paragraph;
        for (const std::string& line : wrappedLinesOf(label)) {
            Label& own = lines.emplace_back(style);
            own.text = line;
            own.maxWidth = Label{}.maxWidth;
        }
    }
    return lines;
}

void moveItem(OverlayItem& item, const Vec2& shift) {
    std::visit(
        [&](auto& shape) {
            if constexpr (requires { shape.points; }) {
                for (Vec2& point : shape.points) point += shift;
            } else if constexpr (requires { shape.corner; }) {
                shape.corner += shift;
            } else if constexpr (requires { shape.centre; }) {
                shape.centre += shift;
            } else {
                shape.position += shift;
            }
        },
        item);
}

}  // namespace

bool PageSetter::makeRoom(double height) {
    if (top_ + height <= kSize.y - kMargin || top_ == kMargin) return false;
    pages_.emplace_back();
    top_ = kMargin;
    return true;
}

void PageSetter::addHeading(const std::string& text, double height, double room) {
    addSpace(top_ > kMargin ? 12 : 0);
    makeRoom(room);
    addText(text, kInk, height, true);
    addSpace(3);
}

void PageSetter::addText(const std::string& text, const Colour& colour, double height, bool isBold) {
    for (Label line : linesOf(text, {"", {}, Vec2(0), colour, height, isBold, kWidth})) {
        makeRoom(kLeading * height);
        line.position = {kMargin, std::exchange(top_, top_ + kLeading * height)};
        pages_.back().emplace_back(line);
    }
}

void PageSetter::addRow(const std::vector<std::string>& cells, const std::vector<double>& shares,
                        const std::vector<std::string>* head) {
    std::vector<std::vector<Label>> columns;
    std::size_t mostLines = 1;
    for (std::size_t column = 0; column < cells.size(); ++column) {
        columns.push_back(
            linesOf(cells[column], {"", {}, Vec2(0), kInk, kSmallText, head == nullptr, shares[column] * kWidth - 7}));
        mostLines = std::max(mostLines, columns.back().size());
    }
    const double height = kLeading * kSmallText * static_cast<double>(mostLines) + 5;
    if (makeRoom(height) && head != nullptr) addRow(*head, shares, nullptr);
    Vec2 corner(kMargin, top_ + 2.5);
    for (std::size_t column = 0; column < columns.size(); ++column) {
        for (std::size_t line = 0; line < columns[column].size(); ++line) {
            columns[column][line].position = corner + Vec2(0, kLeading * kSmallText * static_cast<double>(line));
            pages_.back().emplace_back(columns[column][line]);
        }
        corner.x += shares[column] * kWidth;
    }
    top_ += height;
    pages_.back().emplace_back(
        Polyline{{{kMargin, top_}, {kMargin + kWidth, top_}}, {Colour(head == nullptr ? 0.2 : 0.8), 1, 0.5}});
}

void PageSetter::addTable(const std::vector<std::vector<std::string>>& rows, const std::vector<double>& shares) {
    for (const std::vector<std::string>& row : rows) addRow(row, shares, &row == rows.data() ? nullptr : rows.data());
    addSpace(5);
}

void PageSetter::addFigures(const std::vector<Figure>& figures, const Vec2& size) {
    constexpr double kGap = 8;
    const auto perRow = static_cast<std::size_t>((kWidth + kGap + 0.01) / (size.x + kGap));
    const double height = size.y + kLeading * kSmallText + kGap;
    for (std::size_t index = 0; index < figures.size(); ++index) {
        if (index % perRow == 0) {
            makeRoom(height);
            top_ += height;
        }
        const Vec2 corner(kMargin + static_cast<double>(index % perRow) * (size.x + kGap), top_ - height);
        for (const OverlayItem& item : figures[index].drawing) moveItem(pages_.back().emplace_back(item), corner);
        pages_.back().emplace_back(
            Label{figures[index].caption, corner + Vec2(0, size.y + 1), Vec2(0), kInk, kSmallText, false, size.x});
    }
}

std::vector<Overlay> PageSetter::finish(const std::string& footer) && {
    const double y = kSize.y - kMargin + 14;
    for (std::size_t page = 0; page < pages_.size(); ++page) {
        pages_[page].emplace_back(Label{footer, {kMargin, y}, Vec2(0), kFaintInk, 7.5, false, kWidth - 70});
        pages_[page].emplace_back(Label{
            fmt::format("Page {} of {}", page + 1, pages_.size()), {kMargin + kWidth, y}, {1, 0}, kFaintInk, 7.5});
    }
    return std::move(pages_);
}

}  // namespace trivox
