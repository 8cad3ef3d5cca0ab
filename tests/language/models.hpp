// Builds chains from text, and shows them in a form that tests can compare.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "model/chain.hpp"

namespace probspec::testing {

model::Chain prism(const std::string& text, const Definitions& constants = {});

/// One line a state, in the order of their text, with exact probabilities: "x=0 -> 1/3 x=1 + 2/3 x=2".
std::string moves(const model::Chain& chain);
/// The states of a set, in the order of their text: "x=0; x=2".
std::string states(const model::Chain& chain, const support::Bitset& set);
std::string labelled(const model::Chain& chain, std::string_view label);
std::string where(const model::Chain& chain, std::string_view condition);

/// Fails the test unless the action throws an InputError on this line whose cause holds this text.
void expect_refusal(const std::function<void()>& action, std::size_t line, std::string_view cause);

std::string repeated(std::string_view text, std::size_t times);

}  // namespace probspec::testing
