// A streaming tokenizer for a strict subset of well-formed XML. It gives up on everything else:
// prefixes, DOCTYPE, CDATA, processing instructions, character references and all errors.
#pragma once

#include <array>
#include <bit>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace petri_tss::pnml {

// The input may be valid or not; the general reader will say which.
struct GiveUp {};

inline void require(bool condition) {
    if (!condition) throw GiveUp{};
}

using Attributes = std::vector<std::pair<std::string_view, std::string_view>>;

inline bool is_space(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }

// Names are short, so a loop beats the call that == makes.
inline bool same(std::string_view a, std::string_view b) {
    if (a.size() != b.size()) return false;
    for (size_t i = 0; i < a.size(); ++i)
        if (a[i] != b[i]) return false;
    return true;
}

inline std::string_view trimmed(std::string_view text) {
    while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    return text;
}

// The predefined entity at the start of `text`: its length, and the character that it stands for.
inline std::pair<size_t, char> entity(std::string_view text) {
    static constexpr std::pair<std::string_view, char> known[] = {
        {"&lt;", '<'}, {"&gt;", '>'}, {"&amp;", '&'}, {"&quot;", '"'}, {"&apos;", '\''}};
    for (auto [name, value] : known)
        if (text.starts_with(name)) return {name.size(), value};
    throw GiveUp{};
}

inline std::string unescaped(std::string_view text) {
    std::string result;
    for (size_t at; (at = text.find('&')) != text.npos;) {
        auto [length, value] = entity(text.substr(at));
        result.append(text.substr(0, at)).push_back(value);
        text.remove_prefix(at + length);
    }
    return result.append(text);
}

// Calls open(name, attributes), text(raw) and close() on `Handler`. The input is valid UTF-8.
template <class Handler>
class Tokenizer {
public:
    Tokenizer(Handler& handler, size_t max_depth) : handler_(handler), max_depth_(max_depth) {}

    void feed(std::string_view piece) {
        buffer_.append(piece);
        // Only a comment can hold a '<', so all else before the last one is whole, and that '<' ends each
        // loop.
        if (size_t last = buffer_.rfind('<'); last != buffer_.npos) {
            end_ = buffer_.data() + last;
            run_start_ = buffer_.data();
            for (at_ = buffer_.data(); at_ < end_ && step();) {
            }
            since_start_tag_ += static_cast<size_t>(at_ - run_start_);
            buffer_.erase(0, static_cast<size_t>(at_ - buffer_.data()));
        }
        require(since_start_tag_ + buffer_.size() < longest_run);
    }

    void finish() {
        feed("<");
        require(buffer_.size() == 1 && started_ && name_starts_.empty());
    }

private:
    // `longest_run` is far below the limit on the text between two start tags, so the general reader decides.
    static constexpr size_t longest_run = size_t{4} << 20, most_attributes = 32;
    enum Class : unsigned char { name_start = 1, name_part = 2, plain = 4, space = 8 };

    static constexpr auto classes = [] {
        std::array<unsigned char, 256> table{};
        for (unsigned c = 0; c < 256; ++c) {
            bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
            bool special = c < ' ' || c == '<' || c == '&' || c == ']' || c == '"' || c == '\'' || c == 0xEF;
            if (letter) table[c] |= name_start;
            if (letter || (c >= '0' && c <= '9') || c == '-' || c == '.') table[c] |= name_part;
            if (!special) table[c] |= plain;
            if (c == ' ' || c == '\n' || c == '\t' || c == '\r') table[c] |= space;
        }
        return table;
    }();

    bool at(Class wanted) const { return classes[static_cast<unsigned char>(*at_)] & wanted; }
    std::string_view since(const char* start) const { return {start, static_cast<size_t>(at_ - start)}; }
    std::string_view ahead() const { return {at_, static_cast<size_t>(end_ - at_)}; }
    void expect(char c) { require(*at_++ == c); }

    void skip(Class wanted) {
        const char* next = at_;  // a member would be stored again for each character
        while (classes[static_cast<unsigned char>(*next)] & wanted) ++next;
        at_ = next;
    }

    // Ids are a large part of a file, and the end of a loop over each character is always mispredicted.
    void skip_plain() {
#ifdef __SSE2__
        for (; end_ - at_ >= 16; at_ += 16) {
            __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(at_));
            __m128i stops = _mm_cmplt_epi8(bytes, _mm_set1_epi8('('));  // and all beyond ASCII
            for (char special : {'<', ']'}) stops |= _mm_cmpeq_epi8(bytes, _mm_set1_epi8(special));
            if (unsigned found = unsigned(_mm_movemask_epi8(stops))) {
                at_ += std::countr_zero(found);
                break;
            }
        }
#endif
        skip(plain);
    }

    // False if more input is needed.
    bool step() {
        if (*at_ != '<') {
            text();
        } else if (at_[1] == '!') {
            return comment();
        } else if (at_[1] == '?') {
            declaration();
        } else if (at_[1] == '/') {
            end_tag();
        } else {
            start_tag();
        }
        return true;
    }

    // Passes a character that is not plain, if XML allows it.
    void special_character() {
        auto rest = ahead();
        require(static_cast<unsigned char>(*at_) >= ' ' || is_space(*at_));
        require(!rest.starts_with("\xEF\xBF\xBE") && !rest.starts_with("\xEF\xBF\xBF") &&
                !rest.starts_with("]]>"));
        at_ += *at_ == '&' ? entity(rest).first : 1;
    }

    void text() {
        const char* start = at_;
        skip(space);
        bool blank = *at_ == '<';
        for (skip(plain); *at_ != '<'; skip(plain)) special_character();
        require(blank || !name_starts_.empty());
        handler_.text(since(start), blank);
    }

    bool comment() {
        require(ahead().starts_with("<!--"));
        size_t dashes = ahead().find("--", 4);
        if (dashes == std::string_view::npos) return false;
        const char* stop = at_ + dashes;
        for (at_ += 4; at_ < stop;) {
            if (at(plain) || *at_ == '&' || *at_ == '<') {
                ++at_;
            } else {
                special_character();
            }
        }
        require(stop[2] == '>');
        at_ = stop + 3;
        return true;
    }

    // The text is decoded already, so what the declaration says is of no use.
    void declaration() {
        require(!started_ && !declared_ && ahead().starts_with("<?xml "));
        declared_ = true;
        size_t close = ahead().find_first_of("<>", 1);
        require(close != std::string_view::npos && at_[close] == '>' && at_[close - 1] == '?');
        at_ += close + 1;
    }

    std::string_view name() {
        const char* start = at_;
        require(at(name_start));
        skip(name_part);
        return since(start);
    }

    void attribute() {
        auto key = name();
        require(attributes_.size() < most_attributes);
        for (const auto& earlier : attributes_) require(!same(earlier.first, key));
        skip(space);
        expect('=');
        skip(space);
        char quote = *at_++;
        require(quote == '"' || quote == '\'');
        const char* start = at_;
        while (true) {
            skip_plain();
            if (*at_ == quote) break;
            require(*at_ != '<' && !is_space(*at_));  // a tab or a line end would have to become a space
            special_character();
        }
        auto value = since(start);
        ++at_;
        if (key == "xmlns") {  // any namespace will do, but a few are errors
            require(value.find_first_of("} ") == value.npos && value.find("w3.org") == value.npos);
        }
        attributes_.emplace_back(key, value);
    }

    void start_tag() {
        require(since_start_tag_ + static_cast<size_t>(at_ - run_start_) < longest_run);
        since_start_tag_ = 0;
        run_start_ = at_;
        ++at_;
        auto tag = name();
        attributes_.clear();
        while (at(space)) {
            skip(space);
            if (at(name_start)) attribute();
        }
        require(name_starts_.size() < max_depth_ && (!started_ || !name_starts_.empty()));
        started_ = true;
        handler_.open(tag, attributes_);
        if (*at_ == '/') {
            ++at_;
            handler_.close();
        } else {
            name_starts_.push_back(open_names_.size());
            for (char c : tag) open_names_.push_back(c);
        }
        expect('>');
    }

    void end_tag() {
        at_ += 2;
        require(!name_starts_.empty());
        for (size_t i = name_starts_.back(); i < open_names_.size(); ++i) expect(open_names_[i]);
        skip(space);
        expect('>');
        open_names_.resize(name_starts_.back());
        name_starts_.pop_back();
        handler_.close();
    }

    Handler& handler_;
    size_t max_depth_;
    std::string buffer_;
    std::vector<char> open_names_;
    std::vector<size_t> name_starts_;
    Attributes attributes_;
    const char *at_ = nullptr, *end_ = nullptr, *run_start_ = nullptr;
    size_t since_start_tag_ = 0;  // bytes before `run_start_`
    bool started_ = false, declared_ = false;
};

}  // namespace petri_tss::pnml
