<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>Tolsmith</name>
  <description>Finds the dimension chains of an assembly, and allocates their cheapest tolerances. Needs the tolsmith program.</description>
  <version>0.1.0</version>
  <date>2026-12-21</date>
  <!-- The Addon Manager asks for both addresses. The project has none yet, so these are in a domain reserved for examples. -->
  <maintainer email="maintainers@tolsmith.example">The Tolsmith project</maintainer>
  <url type="repository" branch="main">https://tolsmith.example/tolsmith</url>
  <license>MIT</license>
  <icon>icons/tolsmith.svg</icon>
  <freecadmin>0.20.0</freecadmin>
  <content>
    <workbench>
      <classname>TolsmithWorkbench</classname>
      <subdirectory>./</subdirectory>
      <tag>tolerance</tag>
      <tag>assembly</tag>
    </workbench>
  </content>
</package>
