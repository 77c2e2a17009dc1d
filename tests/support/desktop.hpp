#pragma once

#include <optional>

#include "support/media.hpp"

namespace vdmeta::test {

/// A workspace with an X server of its own, and one program in a window that fills its screen.
class Desktop : public Workspace {
 public:
  explicit Desktop(Size screen = {320, 240});
  ~Desktop();
  Desktop(const Desktop&) = delete;
  Desktop& operator=(const Desktop&) = delete;

  /// Starts a line of bash, with `--size` added, and waits for its window.
  void start(const std::string& command);
  /// Real input events, as xdotool's arguments.
  static void input(const std::string& events);
  [[nodiscard]] std::string title() const;
  [[nodiscard]] bool title_says(const std::string& part) const;
  /// Also saved as screen.png.
  [[nodiscard]] Image screenshot() const;
  /// Whether the screen comes to look like a picture, above the controls at its foot.
  [[nodiscard]] bool comes_to_show(const Image& wanted, double most_mean_difference = 1) const;
  /// A count that rises with each picture that the program shows.
  [[nodiscard]] std::string writes() const;
  /// Whether the program stops drawing.
  [[nodiscard]] bool comes_to_rest() const;
  /// Sends keys that should end the program, and waits for that.
  Outcome finish(const std::string& events = "key q");

  std::optional<Process> program;

 private:
  Size screen_;
  Process server_;
  std::string window_;
};

/// Drives the test runtime in tests/xr, under Khronos's validation layer.
class Headset : public Desktop {
 public:
  Headset();
  ~Headset();
  Headset(const Headset&) = delete;
  Headset& operator=(const Headset&) = delete;

  /// Merges into the script, and if a program is running, waits until it has drawn with it.
  void script(const nlohmann::json& change = nlohmann::json::object());
  void press(const std::string& hand, const std::string& button);
  /// The picture that the program submitted after the last change.
  static Image eye(int index);
  /// The program ends in order, and neither the runtime nor the layer had any complaint.
  void check_clean_exit(const std::string& events = "key q");

 private:
  nlohmann::json script_ = {{"serial", 0}};
};

}  // namespace vdmeta::test
