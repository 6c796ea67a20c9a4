using System.Reflection;
using System.Text.RegularExpressions;
using ArchUnitNET.Loader;

namespace HiMtf.Tests;

/// <summary>
/// A folder uses only folders in the layers below its own, as docs/architecture.md lists them. That rules out loops
/// too, since every loop has an arrow that does not go down.
/// </summary>
public partial class LayerTests
{
    // The files beside the project file, such as Program.cs, which are above every folder.
    private const string Root = "";

    public static TheoryData<string> Projects =>
        [.. Directory.GetFiles(Repository.PathOf("src"), "*.csproj", SearchOption.AllDirectories).Select(ProjectOf)];

    [Theory]
    [MemberData(nameof(Projects))]
    public void The_documented_folders_are_exactly_those_that_have_code(string project)
    {
        var folders = FilesOf(project).Select(FolderOf).Where(folder => folder != Root).Distinct();
        Assert.Equal(folders.Order(), DocumentedLayers.Of(project).Keys.Order());
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_type_has_its_folder_s_namespace_unless_it_is_public(string project)
    {
        List<string> faults = [];
        foreach (var file in FilesOf(project))
        {
            foreach (var (name, isPublic) in file.Types)
            {
                // A released type cannot change its namespace without breaking its users.
                bool hasRootNamespace = isPublic || FolderOf(file) == Root;
                string expected = hasRootNamespace ? project : $"{project}.{FolderOf(file)}";
                if (file.Namespace != expected)
                    faults.Add($"{file.Path}: {name} is in {file.Namespace}, and belongs in {expected}");
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void Compiled_code_uses_only_the_layers_below_its_own(string project)
    {
        var folders = FoldersByType(project);
        var assembly = Assembly.Load(project == "HiMtf.Gateway" ? "himtf" : project);
        var types = new ArchLoader().LoadAssembly(assembly).Build().Types;
        List<Arrow> arrows = [];
        foreach (var type in types.Where(type => type.FullName.StartsWith($"{project}.", StringComparison.Ordinal)))
        {
            string user = OutermostName(type.FullName);
            Assert.True(folders.TryGetValue(user, out string from), $"No source file declares {user}.");
            foreach (string used in type.Dependencies.Select(dependency => OutermostName(dependency.Target.FullName)))
            {
                if (folders.TryGetValue(used, out string to))
                    arrows.Add(new Arrow(from, to, $"{user} uses {used}"));
            }
        }

        Assert.NotEmpty(arrows);
        AssertAllGoDown(project, arrows);
    }

    // A constant leaves no trace in compiled code, so ArchUnitNET cannot see its use. The source still has a using line
    // for its namespace, or else names a public type, which needs none.
    [Theory]
    [MemberData(nameof(Projects))]
    public void Source_code_names_only_the_layers_below_its_own(string project)
    {
        var files = FilesOf(project);
        var folders = files.Select(FolderOf).Where(folder => folder != Root).Distinct();
        var names = folders.Select(folder => (Name: $"{project}.{folder}", Folder: folder)).ToList();
        foreach (var file in files)
            names.AddRange(file.Types.Where(type => type.IsPublic).Select(type => (type.Name, FolderOf(file))));

        List<Arrow> arrows = [];
        foreach (var file in files)
        {
            string code = CommentOrString().Replace(file.Text, "");
            foreach (var (name, folder) in names)
            {
                // After a dot or before an equals sign, it is a member of that name, as is Tag.SessionRejectReason.
                if (Regex.IsMatch(code, $@"(?<![\w.]){Regex.Escape(name)}\b(?! =)"))
                    arrows.Add(new Arrow(FolderOf(file), folder, $"{file.Path} names {name}"));
            }
        }

        AssertAllGoDown(project, arrows);
    }

    private static void AssertAllGoDown(string project, List<Arrow> arrows)
    {
        var heights = DocumentedLayers.Of(project);
        heights[Root] = int.MaxValue;
        List<string> faults = [];
        foreach (var (from, to, cause) in arrows.Distinct().Where(arrow => arrow.From != arrow.To))
        {
            bool areDocumented = heights.ContainsKey(from) && heights.ContainsKey(to);
            if (!areDocumented || heights[to] >= heights[from])
                faults.Add($"{cause}, but docs/architecture.md does not put '{to}' below '{from}'");
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    private static Dictionary<string, string> FoldersByType(string project)
    {
        Dictionary<string, string> folders = [];
        foreach (var file in FilesOf(project))
        {
            foreach (var (name, _) in file.Types)
                folders[$"{file.Namespace}.{name}"] = FolderOf(file);
        }

        return folders;
    }

    private static string ProjectOf(string projectFile) => Path.GetFileNameWithoutExtension(projectFile);

    private static List<SourceFile> FilesOf(string project) => SourceFile.Under($"src/{project}", ".cs");

    // What lies between src/Project and the file's name.
    private static string FolderOf(SourceFile file) => string.Join('/', file.Path.Split('/')[2..^1]);

    // Drops the marks of a nested type, a generic type, an array, a reference and a pointer.
    private static string OutermostName(string fullName) => fullName.Split('+', '/', '`', '<', '[', '&', '*')[0];

    [GeneratedRegex("""//.*|"(\\.|[^"\\{\n])*" """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex CommentOrString();

    private sealed record Arrow(string From, string To, string Cause);
}
