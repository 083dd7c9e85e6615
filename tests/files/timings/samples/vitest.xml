<?xml version="1.0" encoding="UTF-8" ?>
<testsuites name="vitest tests" tests="4" failures="1" errors="0" time="0.30621154">
    <testsuite name="bad.test.js" timestamp="2026-12-23T18:09:55.642Z" hostname="vm" tests="1" failures="1" errors="0" skipped="0" time="0">
        <testcase classname="bad.test.js" name="bad.test.js" time="0">
            <failure/>
        </testcase>
    </testsuite>
    <testsuite name="dial.test.js" timestamp="2026-12-23T18:09:55.650Z" hostname="vm" tests="2" failures="0" errors="0" skipped="0" time="0.20295775">
        <testcase classname="dial.test.js" name="dial &gt; turns" time="0.201032799">
        </testcase>
        <testcase classname="dial.test.js" name="dial &gt; stops" time="0.000206658">
        </testcase>
    </testsuite>
    <testsuite name="gear.test.js" timestamp="2026-12-23T18:09:55.651Z" hostname="vm" tests="1" failures="0" errors="0" skipped="0" time="0.10325379">
        <testcase classname="gear.test.js" name="ticks" time="0.102079196">
        </testcase>
    </testsuite>
</testsuites>
