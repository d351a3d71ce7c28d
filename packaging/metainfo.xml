<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>{id}</id>
  <name>Tactus</name>
  <summary>Find, see and hear the tracks that share a rhythmic feel</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT OR Apache-2.0</project_license>
  <description>
    <p>
      Tactus hears the beat, metre, swing and timbre of every track in your folders, finds the ones that share a feel,
      shows why they are alike, and plays them with their beats matched.
    </p>
    <p>
      Musicologists can zoom into a recording's self-similarity, measure its timing, annotate it, compare recordings
      under five published methods, and export figures.
    </p>
  </description>
  <launchable type="desktop-id">tactus.desktop</launchable>
  <provides>
    <binary>tactus</binary>
  </provides>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="{version}" date="{date}"/>
  </releases>
</component>
