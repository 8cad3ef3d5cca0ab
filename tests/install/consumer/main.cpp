// A program outside the project: it learns from the folder that it is given.
#include <iostream>
#include <probspec/probspec.hpp>

int main(int count, char** arguments) {
  if (count != 2) return 2;
  probspec::Context context;
  const probspec::Sample sample = probspec::load_sample(arguments[1], {}, context);
  std::cout << probspec::to_text(probspec::learn(sample.pos, sample.neg, {}, context));
}
