#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/read/imports.h"
#include "client/read/node.h"
#include "client/read/overrides.h"
#include "client/read/sweep.h"
#include "denkai/v1/problem.pb.h"

namespace denkai::client {

/// A job as the user wrote it, and the Problem that it states, or those of its sweep.
class JobFile {
 public:
  /// Checks syntax, keys, types, expressions and units, but not meaning. Of a sweep it leaves
  /// most of that to `problem_at`. Throws Mistake.
  explicit JobFile(const std::shared_ptr<const Source>& source, const Overrides& overrides = {},
                   std::vector<std::string> notes = {});

  /// Reads the file at `path`, or standard input for "-". A FEMM model is converted first.
  [[nodiscard]] static JobFile load(const std::string& path, const Overrides& overrides = {});

  /// Empty for a sweep.
  [[nodiscard]] const v1::Problem& problem() const { return problem_; }

  [[nodiscard]] bool is_sweep() const { return !sweep_.empty(); }
  [[nodiscard]] const std::vector<SweepAxis>& sweep() const { return sweep_; }

  /// That of one run, given a value for each axis of the sweep. Throws Mistake.
  [[nodiscard]] v1::Problem problem_at(std::span<const double> values) const;

  /// The parameters that the overrides took out of the sweep.
  [[nodiscard]] const std::vector<std::string>& held() const { return held_; }

  /// Of the file and its tables, each whose encoding had to be guessed: where it is first not
  /// UTF-8.
  [[nodiscard]] std::vector<Place> guesses() const;

  /// Where a field of the Problem, such as "geometry[2].circle.radius", was written. For one that
  /// was left out, where the nearest thing around it was.
  [[nodiscard]] Place locate(std::string_view field_path) const;

 private:
  [[nodiscard]] v1::Problem read(const model::Constants& swept) const;
  /// The place in the job's list of one of the Problem's shapes.
  [[nodiscard]] std::size_t origin_of(std::size_t shape) const;

  Node document_;
  std::shared_ptr<Imports> imports_;
  /// On how files were read, for each Problem.
  std::vector<std::string> notes_;
  /// The job file, then its tables.
  std::vector<std::shared_ptr<const Source>> files_;
  v1::Problem problem_;
  std::vector<SweepAxis> sweep_;
  std::vector<std::string> held_;
};

}  // namespace denkai::client
