using System.Reflection;
using PublicApiGenerator;

namespace HiMtf.Tests;

/// <summary>Each release's snapshots were generated from its own build, and must never be written again.</summary>
public class PublicApiTests
{
    public static TheoryData<string> Snapshots =>
        [
            .. Directory
                .GetDirectories(Repository.PathOf("tests/HiMtf.Tests/Data/releases"))
                .SelectMany(release => Directory.GetFiles(Path.Combine(release, "api")))
                .Select(path => Path.GetRelativePath(Repository.Root, path)),
        ];

    [Theory]
    [MemberData(nameof(Snapshots))]
    public void A_package_keeps_every_public_member_of_each_release(string snapshot)
    {
        var released = MembersIn(File.ReadAllText(Repository.PathOf(snapshot)));

        var present = MembersIn(ApiOf(Path.GetFileNameWithoutExtension(snapshot)));

        Assert.NotEmpty(released);
        Assert.Empty(released.Except(present));
    }

    internal static string ApiOf(string package) =>
        Assembly.Load(package).GeneratePublicApi(new ApiGeneratorOptions { IncludeAssemblyAttributes = false });

    // Each line comes with that of its type, so that a member which has moved counts as lost.
    private static List<string> MembersIn(string api)
    {
        List<string> members = [];
        string type = "";
        foreach (string line in api.ReplaceLineEndings("\n").TrimEnd().Split('\n'))
        {
            if (line.StartsWith("    public", StringComparison.Ordinal))
                type = line;
            members.Add(type + line);
        }

        return members.FindAll(member => !member.EndsWith("    }", StringComparison.Ordinal) && member != type + "}");
    }
}
