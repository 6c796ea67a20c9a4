// Writes the default rule tables as JSON, to the file that its argument names.
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Market.Storage;

try
{
    var faults = new Faults();
    var tables = new RuleTableFiles(new ConfigFolder(path: null), faults).Read();
    faults.ThrowIfAny();
    File.WriteAllBytes(args[0], StoredJson.ToUtf8(tables));
    return 0;
}
catch (InputException refusal)
{
    // MSBuild shows a line of this form as an error.
    foreach (string fault in refusal.Faults)
        Console.Error.WriteLine($"config: error : {fault}");
    return 1;
}
