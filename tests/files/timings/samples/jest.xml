<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="jest tests" tests="3" failures="0" errors="0" time="1.038">
  <testsuite name="dial" errors="0" failures="0" skipped="0" timestamp="2026-12-23T18:09:50" time="0.515" tests="2">
    <testcase classname="dial turns" name="dial turns" time="0.204">
    </testcase>
    <testcase classname="dial stops" name="dial stops" time="0.001">
    </testcase>
  </testsuite>
  <testsuite name="undefined" errors="0" failures="0" skipped="0" timestamp="2026-12-23T18:09:51" time="0.189" tests="1">
    <testcase classname=" ticks" name=" ticks" time="0.103">
    </testcase>
  </testsuite>
</testsuites>