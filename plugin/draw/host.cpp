// DRAW itself, for `tolsmith view`. Debian 13 has its libraries and its scripts, but no program.
#include <DBRep.hxx>
#include <Draw.hxx>
#include <DrawTrSurf.hxx>
#include <Draw_Main.hxx>

int main(int argc, char** argv) {
  return Draw_Main(argc, argv, [](Draw_Interpretor& draw) {
    Draw::Commands(draw);
    DBRep::BasicCommands(draw);
    DrawTrSurf::BasicCommands(draw);
  });
}
