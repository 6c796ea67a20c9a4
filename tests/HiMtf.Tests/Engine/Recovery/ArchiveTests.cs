using System.Runtime.Versioning;
using System.Text.RegularExpressions;
using HiMtf.Engine.Recovery;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

public class ArchiveTests
{
    private static readonly string _first = NumberedFiles.Segments.NameOf(0);

    [Theory]
    [InlineData("archive")]
    [InlineData("backup")]
    [UnsupportedOSPlatform("windows")]
    public async Task Copies_are_as_private_as_the_data_folder(string command)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no file modes.");
        using var data = StoredFolder();
        File.SetUnixFileMode(data.Path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        string copy = data.Temp["copy"];
        Assert.Equal(0, (await data.RunAsync(command, copy)).ExitCode);

        Assert.Equal(File.GetUnixFileMode(data.Path), File.GetUnixFileMode(copy));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Path.Combine(copy, _first)));
    }

    [Fact]
    public async Task A_segment_is_deleted_only_after_its_copy_and_the_copy_s_name_are_synced()
    {
        using var data = StoredFolder();
        string archive = data.Temp["archive"];
        string trace = data.Temp["trace"];
        var command = GatewayProcess.Command("archive", archive, "--data", data.Path);
        DataFolder.Under(command, "strace", "-f", "-y", "-o", trace, "-e", "trace=/sync|rename|unlink");
        Assert.Equal(0, (await GatewayProcess.RunAsync(command)).ExitCode);

        string target = Regex.Escape(archive);
        string source = Regex.Escape(Path.Combine(data.Path, _first));
        string steps = $"(?s)fdatasync\\(\\d+<{target}/{_first}.*rename.*fsync\\(\\d+<{target}>.*unlink[^\n]*{source}";
        Assert.Matches(steps, File.ReadAllText(trace));
    }

    [Fact]
    public void Whenever_it_fails_each_segment_is_whole_in_one_place_and_it_can_be_run_again()
    {
        string[] names = ["a", "b"];
        for (int changes = 0, moved = 0; moved < names.Length; changes++)
        {
            var folder = DiskWith(names, "content"u8);
            int changesLeft = changes;
            var archive = new SimDisk { BeforeChange = _ => DiskFault.ThrowIf(changesLeft-- <= 0) };
            Record.Exception(() => Archive.Move([.. names], folder, archive));
            archive.BeforeChange = null;
            archive.LosePower(new Random(changes));

            moved = names.Length - folder.List().Count();
            Assert.All(names.Except(folder.List()), name => Assert.Equal("content"u8.ToArray(), archive[name]));
            Archive.Move([.. folder.List()], folder, archive);
            Assert.Equal(names, archive.List());
        }
    }

    [Fact]
    public void A_copy_that_reads_back_differently_frees_nothing()
    {
        var folder = DiskWith(["a"], "content"u8);
        var archive = new SimDisk();
        archive.FailsSync = () =>
        {
            archive[archive.List().Single()][0] ^= 1;
            return false;
        };
        Assert.Throws<IOException>(() => Archive.Move(["a"], folder, archive));
        Assert.Equal(["a"], folder.List());
        Assert.Empty(archive.List());
    }

    [Fact]
    public void Another_file_of_the_same_name_is_never_overwritten()
    {
        var folder = DiskWith(["a", "b"], "content"u8);
        var archive = DiskWith(["b"], "another"u8);
        Assert.Throws<JournalException>(() => Archive.Move(["a", "b"], folder, archive));
        Assert.Equal(["a", "b"], folder.List());
        Assert.Equal("another"u8.ToArray(), archive["b"]);
    }

    private static SimDisk DiskWith(string[] names, ReadOnlySpan<byte> content)
    {
        var disk = new SimDisk();
        foreach (string name in names)
            disk.OpenToWrite(name).Write(content, 0);
        return disk;
    }

    private static DataFolder StoredFolder()
    {
        var data = new DataFolder();
        data.CopyFrom(Repository.PathOf("tests/HiMtf.Tests/Data/v1"));
        return data;
    }
}
