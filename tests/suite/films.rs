//! Films, decoded by ffmpeg, and what happens when writing one fails.

use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use crate::support::{Folder, PROGRAM, assert_refusal, change, difference, succeeded, wait_until};

const CLIP: &str =
    "record pythagoras-garden --set pythagoras.depth=4 --set growth.seconds=1 --fps 24 --duration 1.5";
const FRAME: usize = 4 * 160 * 120;

#[test]
fn recordings_are_identical_whatever_the_threads_or_the_range() {
    let folder = Folder::new();
    for preset in ["winter", "pythagoras-skew", "fern"] {
        let line = format!("record {preset} --fps 1 --duration 7 --size 160x120 -o -");
        let whole = folder.run(&line);
        let alone = folder
            .command(PROGRAM, &line)
            .env("RAYON_NUM_THREADS", "1")
            .env("LP_NUM_THREADS", "0")
            .output()
            .unwrap();
        assert!(whole.len() == 7 * FRAME && whole == succeeded(alone), "{preset}");
        assert!(folder.run(&format!("{line} --frames 4..6")) == whole[4 * FRAME..6 * FRAME], "{preset}");
        folder.run(&format!("render {preset} --time 6 --size 160x120 -o still.png"));
        assert!(folder.decode("still.png") == whole[6 * FRAME..], "{preset}");
    }
}

#[test]
fn every_format_has_the_frames_the_length_the_size_and_the_colours() {
    let folder = Folder::new();
    let raw = folder.run(&format!("{CLIP} --size 160x120 -o -"));
    for (name, tolerance) in [
        ("f/%03d.png", 0.0),
        ("a.apng", 0.0),
        ("a.gif", 0.01),
        ("a.mp4", 0.1),
        ("a.webm", 0.1),
        ("a.avi", 0.1),
        ("a.mov", 0.02),
    ] {
        folder.run(&format!("{CLIP} --size 160x120 -o {name}"));
        let error = difference(&raw, &folder.decode(name), 160);
        assert!(error <= tolerance && (tolerance > 0.0 || folder.decode(name) == raw), "{name}: {error}");
        assert_eq!(folder.probe(name, "stream=width,height"), "160,120");
        let lengths = folder.probe(name, "packet=duration_time");
        let seconds: f64 =
            lengths.lines().filter_map(|line| line.trim_end_matches(',').parse::<f64>().ok()).sum();
        assert!(name.contains('%') || (seconds - 1.5).abs() < 0.03, "{name}: {seconds}");
    }
    assert_eq!(folder.probe("a.mp4", "stream=codec_name,pix_fmt,color_space"), "h264,yuv420p,bt709");
}

#[test]
fn a_mov_is_prores_4444_with_alpha() {
    let folder = Folder::new();
    let clip = format!("{CLIP} --size 161x119 --set style.background=transparent");
    folder.run(&format!("{clip} -o a.mov"));
    assert_eq!(folder.probe("a.mov", "stream=codec_name,profile,width,height"), "prores,4444,161,119");
    assert!(difference(&folder.run(&format!("{clip} -o -")), &folder.decode("a.mov"), 161) < 0.02);
}

#[test]
fn a_webp_has_the_frames_and_any_clip_can_play_once() {
    let folder = Folder::new();
    let clip = "record pythagoras-garden --set pythagoras.depth=4 --loop --fps 4 --duration 3 --size 160x120";
    let clip = format!("{clip} --set wind.strength=1 --set style.background=transparent");
    let raw = folder.run(&format!("{clip} -o -"));
    for (option, plays) in [("", 0), ("--once", 1)] {
        for name in ["a.webp", "a.gif", "a.apng"] {
            folder.run(&format!("{clip} {option} -o {name}"));
        }
        let info = String::from_utf8(folder.tool("webpmux", "-info a.webp")).unwrap();
        assert!(info.contains(&format!("Loop Count : {plays}")) && info.contains("frames: 12"), "{info}");
        assert_eq!(info.matches(" 250 ").count(), 12, "{info}");
        assert_eq!(folder.read("a.gif").windows(8).any(|bytes| bytes == b"NETSCAPE"), plays == 0);
        let apng = folder.read("a.apng");
        let control =
            png::Decoder::new(std::io::Cursor::new(apng)).read_info().unwrap().info().animation_control;
        assert_eq!(control.unwrap().num_plays, plays);
    }
    let frames = folder.tool("convert", "a.webp -coalesce -depth 8 rgba:-");
    assert!(difference(&raw, &frames, 160) < 0.1);
    folder.refuses("record oak --once -o a.mp4", 2, &["--once", ".gif"]);
}

#[test]
fn odd_sizes_and_transparency_work() {
    let folder = Folder::new();
    let clip = format!("{CLIP} --size 161x119 --set style.background=transparent");
    let alpha = |pixels: Vec<u8>| pixels.chunks(4).map(|pixel| pixel[3]).collect::<Vec<_>>();
    let exact = alpha(folder.run(&format!("{clip} -o -")));
    for name in ["a.apng", "a.gif", "a.webm", "a.avi", "a.mp4"] {
        folder.run(&format!("{clip} -o {name}"));
        assert_eq!(
            folder.probe(name, "stream=width,height"),
            if name == "a.mp4" { "162,120" } else { "161,119" }
        );
    }
    assert_eq!(alpha(folder.decode("a.apng")), exact);
    assert!(change(&alpha(folder.decode("a.webm")), &exact) < 0.05 * change(&exact, &vec![0; exact.len()]));
    // A trail would be a pixel that stays opaque.
    assert!(
        alpha(folder.decode("a.gif")).iter().zip(&exact).all(|(gif, exact)| (*gif == 255) == (*exact >= 128))
    );
}

#[test]
fn still_areas_of_a_gif_do_not_flicker() {
    let folder = Folder::new();
    let raw = folder.run(&format!("{CLIP} --size 160x120 -o -"));
    folder.run(&format!("{CLIP} --size 160x120 -o a.gif"));
    let gif = folder.decode("a.gif");
    let is_still = |pixels: &[u8], at: usize| pixels[at..at + 4] == pixels[at - FRAME..at - FRAME + 4];
    assert!((FRAME..raw.len()).step_by(4).filter(|at| is_still(&raw, *at)).count() > 10_000);
    assert!((FRAME..raw.len()).step_by(4).all(|at| !is_still(&raw, at) || is_still(&gif, at)));
}

#[test]
fn a_loop_closes_with_a_step_like_any_other() {
    let folder = Folder::new();
    for preset in ["birch", "weed", "pythagoras-sweep"] {
        let raw = folder.run(&format!("record {preset} --loop --fps 20 --duration 2 --size 160x120 -o -"));
        let frames: Vec<&[u8]> = raw.chunks(FRAME).collect();
        let steps: Vec<f64> = frames.windows(2).map(|pair| change(pair[0], pair[1])).collect();
        let closing = change(frames[39], frames[0]);
        assert!(closing > 0.0 && closing < 1.3 * steps[0].max(steps[38]), "{preset}: {closing} {steps:?}");
    }
}

#[test]
fn motion_blur_is_the_mean_of_moments_within_the_frame() {
    let folder = Folder::new();
    let clip = "record pythagoras-sweep --duration 2 --size 160x120 -o -";
    let sharp = folder.run(&format!("{clip} --fps 4 --frames 4..6"));
    let mean: Vec<u8> = sharp[..FRAME].iter().zip(&sharp[FRAME..]).map(|(a, b)| a.midpoint(*b)).collect();
    let blurred = folder.run(&format!("{clip} --fps 1 --frames 1..2 --blur 2"));
    assert!(
        blurred.iter().zip(&mean).all(|(a, b)| a.abs_diff(*b) <= 1)
            && change(&blurred, &sharp[..FRAME]) > 0.5
    );
}

#[test]
fn awkward_names_work() {
    let folder = Folder::new();
    for name in ["-x.mp4", "a:b.mp4", "100%.gif", "árbol~树/%d.png", "A.GIF"] {
        folder.run(&format!("record classic --duration 0.1 --size 32x32 -o {name}"));
    }
    assert_eq!(folder.names(""), ["-x.mp4", "100%.gif", "A.GIF", "a:b.mp4", "árbol 树"]);
    assert_eq!(folder.names("árbol 树"), ["0.png", "1.png", "2.png"]);
}

#[test]
fn a_missing_or_dying_ffmpeg_is_reported_and_the_old_file_stays() {
    let folder = Folder::new();
    folder.write("a.mp4", "old");
    let with = |ffmpeg: &str| {
        folder
            .command(PROGRAM, "record classic -o a.mp4")
            .env("FRACTREE_FFMPEG", folder.path(ffmpeg))
            .output()
            .unwrap()
    };
    assert_refusal(&with("none"), 1, &["needs ffmpeg", ".gif"]);
    for (encoder, words) in
        [("mjpeg", ["no encoder for .mp4", ".avi"]), ("libx264", ["ffmpeg stopped", "out of luck"])]
    {
        let script = format!(
            "#!/bin/sh\ncase \"$*\" in *-encoders) echo ' V {encoder}';; *) echo 'out of luck' >&2; exit 3;; esac\n"
        );
        folder.write("fake", script);
        std::fs::set_permissions(folder.path("fake"), std::fs::Permissions::from_mode(0o755)).unwrap();
        assert_refusal(&with("fake"), 1, &words);
    }
    assert_eq!((folder.names(""), folder.text("a.mp4")), (vec!["a.mp4".into(), "fake".into()], "old".into()));
}

#[test]
fn a_disk_that_fills_up_leaves_the_old_file_and_nothing_else() {
    for (command, name) in [
        ("render", "a.png"),
        ("render", "a.svg"),
        ("render", "a.json"),
        ("record", "a.gif"),
        ("record", "a.apng"),
        ("record", "a.avi"),
    ] {
        let folder = Folder::new();
        folder.write(name, "old");
        let line = format!(
            "-c trap~''~XFSZ;ulimit~-f~20;exec~\"$0\"~\"$@\" {PROGRAM} {command} oak --size 320x240 -o {name}"
        );
        let output = folder.command("sh", &line).env("MESA_SHADER_CACHE_DISABLE", "true").output().unwrap();
        assert_refusal(&output, 1, &["cannot write", name]);
        assert_eq!((folder.names(""), folder.text(name)), (vec![name.into()], "old".into()));
        folder.refuses(&format!("{command} oak -o {name}/{name}"), 1, &["cannot write"]);
    }
}

#[test]
fn ctrl_c_leaves_the_old_file_and_nothing_else() {
    for name in ["a.mp4", "a.gif"] {
        let folder = Folder::new();
        folder.write(name, "old");
        let child = folder
            .command(PROGRAM, &format!("record oak --duration 9999 --size 64x64 -o {name}"))
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        wait_until("the draft exists", || folder.names("").len() > 1);
        folder.tool("sh", &format!("-c kill~-INT~{}", child.id()));
        assert_refusal(&child.wait_with_output().unwrap(), 1, &["interrupted"]);
        assert_eq!((folder.names(""), folder.text(name)), (vec![name.into()], "old".into()));
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut child = folder
        .command(PROGRAM, "record oak --duration 9999 -o -")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
}

#[test]
fn the_rates_of_television_are_exact() {
    let folder = Folder::new();
    for (rate, file, exact) in [
        ("30000/1001", "a.mov", "30000/1001"),
        ("29.97", "a.mp4", "30000/1001"),
        ("23.976", "a.apng", "24000/1001"),
        ("25/2", "a.avi", "25/2"),
    ] {
        folder.run(&format!("record classic --fps {rate} --duration 0.5 --size 32x32 -o {file}"));
        assert_eq!(folder.probe(file, "stream=r_frame_rate"), exact, "{rate}");
    }
    folder.refuses("record classic --fps 30/0 -o a.gif", 2, &["0.01 to 1000"]);
}

#[test]
fn a_player_that_follows_a_videos_tags_shows_its_colours() {
    let folder = Folder::new();
    for name in ["a.mp4", "a.webm", "a.mov"] {
        folder.run(&format!(
            "record classic --set style.background=#304060 --size 64x64 --duration 0.1 -o {name}"
        ));
        let to_srgb =
            "-vf format=yuv444p,colorspace=all=bt709:trc=srgb -frames:v 1 -f rawvideo -pix_fmt rgb24";
        let pixels = folder.tool("ffmpeg", &format!("-v error -i {name} {to_srgb} -"));
        let corner = &pixels[..3];
        assert!(
            corner.iter().zip([0x30, 0x40, 0x60]).all(|(own, true_one)| own.abs_diff(true_one) <= 3),
            "{name}: {corner:?}"
        );
    }
}
