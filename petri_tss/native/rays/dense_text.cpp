#include "dense_text.hpp"

#include <charconv>

namespace petri_tss {

std::vector<std::string> dense_text(const std::vector<Vector>& vectors, Index width, std::string_view between_entries,
                                    std::string_view between_vectors, Control& control) {
    constexpr size_t batch = 2048;
    std::string zeros;
    for (Index column = 0; column < width; ++column) zeros.append("0").append(between_entries);
    size_t zero_size = 1 + between_entries.size();

    std::vector<std::string> pieces((vectors.size() + batch - 1) / batch);
    std::atomic<size_t> next = 0;
    control.parallel(unsigned(std::min<size_t>(control.threads(), pieces.size())), [&](unsigned) {
        std::string text;
        char digits[24];
        for (size_t piece; (piece = next++) < pieces.size(); text.clear()) {
            control.check();
            for (size_t row = piece * batch; row < std::min(vectors.size(), (piece + 1) * batch); ++row) {
                if (row > 0) text += between_vectors;
                Index column = 0;
                for (const Entry& entry : vectors[row]) {
                    text.append(zeros.data(), (entry.index - column) * zero_size);
                    if (entry.value.is_small())
                        text.append(digits, size_t(std::to_chars(digits, std::end(digits), entry.value.word()).ptr - digits));
                    else
                        text += entry.value.to_decimal();
                    for (char letter : between_entries) text.push_back(letter);
                    column = entry.index + 1;
                }
                text.append(zeros.data(), (width - column) * zero_size);
                text.resize(text.size() - between_entries.size());
            }
            pieces[piece] = text;
        }
    });
    return pieces;
}

}  // namespace petri_tss
