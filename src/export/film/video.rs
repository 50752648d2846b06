//! MP4, WebM, MOV, AVI and animated WebP, through the user's ffmpeg.

use std::ffi::{OsStr, OsString};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread::JoinHandle;

use super::sink::{Clip, Picture, Sink};
use crate::error::{Error, Result};
use crate::export::file::Output;
use crate::interrupt;
use crate::render::unpremultiply;

pub const HOW_TO_INSTALL: &str = "Install it (`apt install ffmpeg`, `brew install ffmpeg` or `winget install ffmpeg`), \
    or name it in FRACTREE_FFMPEG";

/// For each container, the encoders that will do, the best first, with their options.
const ENCODERS: [(&str, &str, &str); 9] = [
    ("mp4", "libx264", "-crf 17 -preset faster"),
    ("mp4", "h264_videotoolbox", "-b:v 12M"),
    ("mp4", "libopenh264", "-b:v 12M"),
    ("mp4", "h264_mf", "-b:v 12M"),
    ("webm", "libvpx-vp9", "-crf 24 -b:v 0 -deadline good -cpu-used 5 -row-mt 1 -auto-alt-ref 0"),
    ("webm", "libvpx", "-crf 8 -b:v 12M -auto-alt-ref 0"),
    ("avi", "mjpeg", "-q:v 2"),
    ("mov", "prores_ks", "-profile:v 4444 -vendor apl0"),
    ("webp", "libwebp_anim", "-compression_level 4"),
];
pub const CONTAINERS: [&str; 5] = ["mp4", "webm", "mov", "avi", "webp"];
/// It keeps a leafy clip to about half its GIF.
const WEBP_QUALITY: u8 = 50;

/// Where Homebrew and `MacPorts` install. An app that the Finder starts has none of them on its `PATH`.
const USUAL_FOLDERS: [&str; 3] = ["/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"];

/// The first ffmpeg on `path`, or else in one of `usual`.
fn locate(path: &OsStr, usual: &[&str]) -> OsString {
    let folders = std::env::split_paths(path).chain(usual.iter().map(PathBuf::from));
    folders
        .map(|folder| folder.join("ffmpeg"))
        .find(|program| program.is_file())
        .map_or("ffmpeg".into(), Into::into)
}

fn command() -> Command {
    let found = || {
        let path = std::env::var_os("PATH").filter(|_| cfg!(target_os = "macos"));
        path.map_or("ffmpeg".into(), |path| locate(&path, &USUAL_FOLDERS))
    };
    let mut command = Command::new(std::env::var_os("FRACTREE_FFMPEG").unwrap_or_else(found));
    command.arg("-hide_banner");
    // In a group of its own, it does not get the terminal's Ctrl+C, and ends when its input does.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    // CREATE_NEW_PROCESS_GROUP and CREATE_NO_WINDOW.
    #[cfg(windows)]
    std::os::windows::process::CommandExt::creation_flags(&mut command, 0x0800_0200);
    command
}

/// What the installed ffmpeg can encode.
pub struct Ffmpeg {
    encoders: String,
}

impl Ffmpeg {
    /// On failure, why not.
    pub fn find() -> Result<Self, String> {
        let output =
            command().arg("-encoders").stdin(Stdio::null()).output().map_err(|error| error.to_string())?;
        if !output.status.success() {
            return Err(format!("`ffmpeg -encoders` ended with {}", output.status));
        }
        Ok(Self { encoders: String::from_utf8_lossy(&output.stdout).into_owned() })
    }

    /// The encoder for a container, and its options.
    pub fn encoder(&self, container: &str) -> Option<(&'static str, &'static str)> {
        let has = |name: &str| self.encoders.lines().any(|line| line.split_whitespace().nth(1) == Some(name));
        ENCODERS
            .iter()
            .find(|(of, name, _)| *of == container && has(name))
            .map(|(_, name, options)| (*name, *options))
    }
}

/// The encoder and its options, or a message with the formats that do work.
pub fn check(container: &str) -> Result<(&'static str, &'static str)> {
    const BUILT_IN: &str = ".gif, .apng and numbered .png";
    let ffmpeg = Ffmpeg::find().map_err(|cause| {
        Error::new(format!(".{container} needs ffmpeg, which cannot be run: {cause}. {HOW_TO_INSTALL}. These work without it: {BUILT_IN}"))
    })?;
    ffmpeg.encoder(container).ok_or_else(|| {
        let wanted: Vec<_> =
            ENCODERS.iter().filter(|(of, ..)| *of == container).map(|(_, name, _)| *name).collect();
        let working = CONTAINERS
            .iter()
            .filter(|other| ffmpeg.encoder(other).is_some())
            .map(|other| format!(".{other}, "));
        Error::new(format!(
            "this ffmpeg has no encoder for .{container} ({}). These work: {}{BUILT_IN}",
            wanted.join(" or "),
            working.collect::<Vec<_>>().concat()
        ))
    })
}

pub struct Video {
    /// Before `output`, so that the process is gone when its file is removed.
    process: Process,
    output: Output,
    has_alpha: bool,
}

struct Process {
    child: Child,
    /// Collects what ffmpeg says, so that it never blocks on a full pipe.
    messages: Option<JoinHandle<String>>,
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if the process has already ended.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Video {
    pub fn new(
        output: Output,
        clip: &Clip,
        container: &str,
        (encoder, options): (&str, &str),
    ) -> Result<Self> {
        // The pixels keep sRGB's transfer curve (IEC 61966-2-1), which is not BT.709's. From version 8 on, ffmpeg takes the
        // primaries and the transfer from the frames, and older versions take them from `TAG`.
        const CONVERT: &str = "scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+full_chroma_int,\
            setparams=color_primaries=bt709:color_trc=iec61966-2-1:colorspace=bt709:range=tv";
        const TAG: &str = "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";
        let has_alpha = ["webm", "mov", "webp"].contains(&container) && clip.has_alpha;
        let format = match container {
            // H.264 that plays everywhere has even sides, so an odd one gets its last line twice.
            "mp4" => {
                let (right, bottom) = (clip.size.x % 2, clip.size.y % 2);
                let pad = format!(
                    "pad=iw+{right}:ih+{bottom},fillborders=right={right}:bottom={bottom}:mode=smear,"
                );
                format!(
                    "-vf {}{CONVERT} -pix_fmt yuv420p {TAG} -movflags +faststart",
                    if right + bottom > 0 { &pad } else { "" }
                )
            }
            "webm" => {
                format!("-vf {CONVERT} -pix_fmt {} {TAG}", if has_alpha { "yuva420p" } else { "yuv420p" })
            }
            "mov" => format!("-vf {CONVERT} -pix_fmt yuva444p10le {TAG} -movflags +write_colr"),
            "webp" if clip.size.max_element() > 16_383 => {
                return Err(Error::new("a WebP may have 16383 pixels a side"));
            }
            // Given RGB, libwebp converts by its own colour space.
            "webp" => format!(
                "-pix_fmt bgra -quality {} -loop {}",
                clip.quality.unwrap_or(WEBP_QUALITY),
                u8::from(clip.plays_once)
            ),
            // JPEG has its own fixed colour space.
            _ => "-vf scale=flags=accurate_rnd+full_chroma_int -pix_fmt yuvj420p".into(),
        };
        // Keeping what has barely changed leaves streaks in a slowly changing sky, so opaque frames are each whole.
        let encoder = if container == "webp" && !has_alpha { "libwebp" } else { encoder };
        let arguments = format!(
            "-loglevel error -y -f rawvideo -pix_fmt rgba -s {}x{} -framerate {} -i pipe:0 -c:v {encoder} {options} {format} -f {container}",
            clip.size.x, clip.size.y, clip.fps
        );
        let mut target = OsString::from("file:");
        target.push(output.draft.path());
        let mut command = command();
        command
            .args(arguments.split(' '))
            .arg(target)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped());
        let mut child =
            command.spawn().map_err(|error| Error::new(format!("cannot start ffmpeg: {error}")))?;
        let messages = child.stderr.take().map(|mut stderr| {
            std::thread::spawn(move || {
                let mut start = Vec::new();
                let _ = stderr.by_ref().take(2000).read_to_end(&mut start);
                let _ = std::io::copy(&mut stderr, &mut std::io::sink());
                String::from_utf8_lossy(&start).trim().to_owned()
            })
        });
        Ok(Self { process: Process { child, messages }, output, has_alpha })
    }

    /// Closes ffmpeg's input and waits for it.
    fn end(&mut self, has_all_frames: bool) -> Result<()> {
        self.process.child.stdin = None;
        let status = self.process.child.wait().map_err(self.output.blame())?;
        interrupt::check()?;
        let said = self.process.messages.take().and_then(|messages| messages.join().ok()).unwrap_or_default();
        // Some versions end with status 0 though the disk was full.
        if status.success() && has_all_frames && !said.to_lowercase().contains("error") {
            return Ok(());
        }
        Err(self.output.blame()(format!("ffmpeg stopped ({status}). {said}")))
    }
}

impl Sink for Video {
    fn add(&mut self, picture: &mut Picture) -> Result<()> {
        // Left premultiplied, a transparent picture is that picture over black.
        if self.has_alpha {
            unpremultiply(&mut picture.pixels);
        }
        let is_written =
            self.process.child.stdin.as_mut().is_some_and(|input| input.write_all(&picture.pixels).is_ok());
        if is_written { Ok(()) } else { self.end(false) }
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.end(true)?;
        self.output.commit()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn ffmpeg_is_found_off_the_path_but_the_path_comes_first() {
        let [on_path, usual] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let locate = || super::locate(on_path.path().as_os_str(), &[usual.path().to_str().unwrap()]);
        assert_eq!(locate(), "ffmpeg");
        for folder in [&usual, &on_path] {
            std::fs::write(folder.path().join("ffmpeg"), "").unwrap();
            assert_eq!(locate(), folder.path().join("ffmpeg"));
        }
    }
}
