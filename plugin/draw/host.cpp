// DRAW itself, for `tolsmith view`. Debian 13 has its libraries and its scripts, but no program.
#include <DBRep.hxx>
#include <Draw.hxx>
#include <DrawTrSurf.hxx>
#include <Draw_Main.hxx>
#include <cstdlib>

int main(int argc, char** argv) {
  // DRAW looks for its scripts only beside its own program.
  setenv("CSF_OCCTResourcePath", OCCT_RESOURCES, 0);
  setenv("DRAWHOME", OCCT_RESOURCES "/DrawResources", 0);
  setenv("CSF_DrawPluginDefaults", OCCT_RESOURCES "/DrawResources", 0);
  setenv("DRAWDEFAULT", OCCT_RESOURCES "/DrawResources/DrawDefault", 0);
  return Draw_Main(argc, argv, [](Draw_Interpretor& draw) {
    Draw::Commands(draw);
    DBRep::BasicCommands(draw);
    DrawTrSurf::BasicCommands(draw);
  });
}
