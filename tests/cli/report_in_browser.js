// Runs at the end of the report that test_report_in_browser.sh makes, and leaves its findings in the title.
window.addEventListener("load", () => {
    const failures = [];
    const expect = (what, holds) => holds || failures.push(what);
    const [waves, eye] = document.querySelectorAll("figure");
    const labels = (figure) => [...figure.querySelectorAll(".axes text")].map((text) => text.textContent);

    // At shares of the plot's width and height.
    const send = (figure, type, across, down, more = {}) => {
        const svg = figure.querySelector("svg"), box = figure.querySelector(".lines").viewBox.baseVal;
        const place = new DOMPoint(box.x + across * box.width, box.y + down * box.height).matrixTransform(svg.getScreenCTM());
        const Kind = type === "wheel" ? WheelEvent : PointerEvent;
        svg.dispatchEvent(new Kind(type, { clientX: place.x, clientY: place.y, bubbles: true, ...more }));
    };
    const drag = (figure, from, to, more) => {
        send(figure, "pointerdown", ...from, more);
        send(figure, "pointermove", ...to, more);
        send(figure, "pointerup", ...to, more);
    };
    const spikeAt = () => {
        const box = waves.querySelector(".lines").viewBox.baseVal;
        const points = waves.querySelector(".lines path").getAttribute("d").slice(1).split("L").map((p) => p.split(" "));
        return (points.reduce((a, b) => (+b[1] < +a[1] ? b : a))[0] - box.x) / box.width;
    };
    const near = (a, b) => Math.abs(a - b) < 0.01;

    expect("a name ran as code", !window.ran && !document.querySelector("img"));
    expect("a name is shown", waves.querySelector(".legend text").textContent.startsWith("=<\/script><img"));
    expect("nothing else is loaded", performance.getEntriesByType("resource").length === 0);
    expect("the verdict", document.querySelector(".verdict strong").textContent === "PASS");

    const whole = labels(waves).join();
    expect("the spike is drawn", near(spikeAt(), 0.425));
    drag(waves, [0.4, 0.5], [0.5, 0.5]);
    expect("zoom moves the line", near(spikeAt(), 0.25));
    expect("zoom moves the ticks", labels(waves).includes("44") && !labels(waves).includes("60"));
    drag(waves, [0.25, 0.5], [0.75, 0.5], { shiftKey: true });
    expect("pan", near(spikeAt(), 0.75));
    send(waves, "pointermove", 0.75, 0.5);
    expect("the reading", /^42\.[45]\d* ns, /.test(waves.querySelector("output").textContent));
    send(waves, "wheel", 0.5, 0.5, { ctrlKey: true, deltaY: 1 });
    expect("the wheel", near(spikeAt(), 0.5 + 0.25 / 1.4));
    waves.querySelector("button").click();
    expect("reset gives the ticks that ibisim drew", near(spikeAt(), 0.425) && labels(waves).join() === whole);
    waves.querySelectorAll(".legend")[1].dispatchEvent(new MouseEvent("click"));
    expect("the legend hides a line", waves.querySelectorAll(".lines path")[1].style.display === "none");

    const widths = () => [".density image", ".lines path"].map((part) => eye.querySelector(part).getBoundingClientRect().width);
    const before = widths();
    drag(eye, [0.25, 0.25], [0.75, 0.75]);
    expect("the eye and its mask zoom together", widths().every((width, k) => near(width / before[k] / 2, 1)));

    document.title = failures.length ? "failed: " + failures.join("; ") : "all held";
});
