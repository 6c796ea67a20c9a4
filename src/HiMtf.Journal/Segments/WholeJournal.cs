using System.Text;
using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>A data folder with those of its archived segments that can be reached. It can only be read.</summary>
internal sealed class WholeJournal(IFolder data) : IFolder
{
    /// <summary>The file in the data folder with the full path of each archived segment, one to a line.</summary>
    public const string ListName = "archived-segments";

    private string _list = "";
    private Dictionary<string, DiskFolder> _archiveByName = [];
    private HashSet<string> _local = [];

    /// <summary>Notes, durably, where segments are or are about to be.</summary>
    public static void NoteArchived(IFolder data, IFolder archive, IEnumerable<string> names)
    {
        var known = ReadList(data).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var paths = known.Union(names.Select(name => Path.GetFullPath(archive.PathOf(name))));
        const string Unfinished = ListName + ".new";
        using (var file = data.OpenToWrite(Unfinished))
        {
            file.Truncate(0);
            file.Write(Encoding.UTF8.GetBytes(string.Concat(paths.Select(path => path + '\n'))), 0);
            file.Sync();
        }

        data.Rename(Unfinished, ListName);
        data.Sync();
    }

    public IEnumerable<string> List()
    {
        _local = [.. data.List()];

        // An archive may be on a slow share, so a segment that has been found is not looked for again.
        string list = ReadList(data);
        if (list != _list)
            (_list, _archiveByName) = (list, []);
        foreach (
            string path in _list.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        )
        {
            string name = Path.GetFileName(path);
            if (!_local.Contains(name) && !_archiveByName.ContainsKey(name) && File.Exists(path))
                _archiveByName[name] = new DiskFolder(Path.GetDirectoryName(path)!);
        }

        return _local.Union(_archiveByName.Keys);
    }

    public string PathOf(string name) => FolderOf(name).PathOf(name);

    public IFile OpenToRead(string name) => FolderOf(name).OpenToRead(name);

    public IFile OpenToWrite(string name) => throw new NotSupportedException();

    public void Rename(string name, string newName) => throw new NotSupportedException();

    public void Delete(string name) => throw new NotSupportedException();

    public void Sync() => throw new NotSupportedException();

    private static string ReadList(IFolder data)
    {
        if (!data.List().Contains(ListName))
            return "";
        using var file = data.OpenToRead(ListName);
        byte[] bytes = new byte[file.Length];
        return Encoding.UTF8.GetString(bytes, 0, file.Read(bytes, 0));
    }

    private IFolder FolderOf(string name) =>
        _local.Contains(name) ? data : _archiveByName.GetValueOrDefault(name) ?? data;
}
