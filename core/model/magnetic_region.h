#pragma once

#include <map>

#include "core/model/device.h"

namespace denkai::model {

/// Works out what regions' materials mean to a magnetic job.
class Magnetizer {
 public:
  /// Both must outlive it. Needs only the device's space and extent.
  Magnetizer(const Device& device, Warnings& warnings) : device_(&device), warnings_(&warnings) {}

  /// `user` names its shape, and `path` is where that asks for the material. Throws InputError.
  void apply(Region& region, const std::string& user, const Path& path);

 private:
  const Device* device_;
  Warnings* warnings_;
  /// By material.
  std::map<std::string, std::shared_ptr<const Magnetization>> effective_;
};

}  // namespace denkai::model
