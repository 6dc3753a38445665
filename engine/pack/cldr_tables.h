// Made by scripts/cldr.py from Unicode CLDR 49.
#pragma once

namespace lastmile {
// clang-format off

// Each language, with the region where it is most used.
inline constexpr char kHomeRegions[] =
    " "
    "aa-ET ab-GE ady-RU af-ZA agq-CM ak-GH am-ET an-ES ann-NG apc-SY ar-EG arn-CL ary-MA as-IN "
    "asa-TZ ast-ES az-AZ ba-RU bal-PK bas-CM be-BY bem-ZM bew-ID bez-TZ bg-BG bgc-IN bgn-PK "
    "bho-IN blo-BJ blt-VN bm-ML bn-BD bo-CN bqi-IR br-FR brh-PK brx-IN bs-BA bss-CM bua-RU byn-ER "
    "ca-ES cad-US cch-NG ccp-BD ce-RU ceb-PH cgg-UG cho-US chr-US cic-US ckb-IQ co-FR cop-EG "
    "cs-CZ csw-CA cu-RU cv-RU cy-GB da-DK dav-KE de-DE dje-NE doi-IN dsb-DE dua-CM dv-MV dyo-SN "
    "dz-BT ebu-KE ee-GH el-GR en-US eo-001 es-ES et-EE eu-ES ewo-CM fa-IR ff-SN fi-FI fil-PH "
    "fo-FO fr-FR frr-DE fur-IT fy-NL ga-IE gaa-GH gd-GB gez-ET gl-ES gn-PY gsw-CH gu-IN guz-KE "
    "gv-IM ha-NG haw-US he-IL hi-IN hnj-US hr-HR hrx-BR hsb-DE ht-HT hu-HU hy-AM ia-001 id-ID "
    "ie-EE ig-NG ii-CN io-001 is-IS isv-001 it-IT iu-CA ja-JP jbo-001 jgo-CM jmc-TZ jv-ID ka-GE "
    "kaa-UZ kab-DZ kaj-NG kam-KE kbd-RU kcg-NG kde-TZ kea-CV kek-GT ken-CM kgp-BR khq-ML ki-KE "
    "kk-KZ kkj-CM kl-GL kln-KE km-KH kn-IN ko-KR kok-IN kpe-LR ks-IN ksb-TZ ksf-CM ksh-DE ku-TR "
    "kw-GB kxv-IN ky-KG la-VA lag-TZ lb-LU lg-UG lij-IT lkt-US lld-IT lmo-IT ln-CD lo-LA lrc-IR "
    "lt-LT ltg-LV lu-CD luo-KE luy-KE lv-LV lzz-TR mai-IN mas-KE mdf-RU mer-KE mfe-MU mg-MG "
    "mgh-MZ mgo-CM mhn-IT mi-NZ mic-CA mk-MK ml-IN mn-MN mni-IN moh-CA mr-IN mrh-IN ms-MY mt-MT "
    "mua-CM mus-US mww-US my-MM myv-RU mzn-IR naq-NA nb-NO nd-ZW nds-DE ne-NP nl-NL nmg-CM nn-NO "
    "nnh-CM no-NO nqo-GN nr-ZA nso-ZA nus-SS nv-US ny-MW nyn-UG oc-FR oka-CA om-ET or-IN os-GE "
    "osa-US pa-IN pap-CW pcm-NG pi-GB pis-SB pl-PL pms-IT prg-PL ps-AF pt-BR qu-PE quc-GT raj-IN "
    "rhg-MM rif-MA rm-CH rn-BI ro-RO rof-TZ ru-RU rw-RW rwk-TZ sa-IN sah-RU saq-KE sat-IN sbp-TZ "
    "sc-IT scn-IT sd-PK sdh-IR se-NO seh-MZ ses-ML sg-CF sgs-LT shi-MA shn-MM si-LK sid-ET sk-SK "
    "skr-PK sl-SI sma-SE smj-SE smn-FI sms-FI sn-ZW so-SO sq-AL sr-RS ss-ZA ssy-ER st-ZA su-ID "
    "sus-GN suz-NP sv-SE sw-TZ syr-IQ szl-PL ta-IN te-IN teo-UG tg-TJ th-TH ti-ET tig-ER tk-TM "
    "tn-ZA to-TO tok-001 tpi-PG tr-TR trv-TW trw-PK ts-ZA tt-RU twq-NE tyv-RU tzm-MA ug-CN uk-UA "
    "ur-PK uz-UZ vai-LR ve-ZA vec-IT vi-VN vmw-MZ vo-001 vun-TZ wa-BE wae-CH wal-ET wbp-AU wo-SN "
    "xdq-RU xh-ZA xnr-IN xog-UG yav-CM yi-UA yo-NG yrl-BR yue-HK za-CN zgh-MA zh-CN zu-ZA ";

// Each region, with its most used language.
inline constexpr char kNativeLanguages[] =
    " "
    "AD-ca AE-ar AF-fa AL-sq AM-hy AO-pt AR-es AS-sm AT-de AW-nl AX-sv AZ-az BA-bs BD-bn BE-nl "
    "BF-fr BG-bg BH-ar BI-rn BJ-fr BL-fr BN-ms BO-es BQ-pap BR-pt BT-dz BV-no BY-ru CC-ms CD-fr "
    "CF-sg CG-fr CH-de CI-fr CL-es CM-fr CN-zh CO-es CR-es CU-es CV-pt CW-pap CY-el CZ-cs DE-de "
    "DJ-fr DK-da DO-es DZ-ar EA-es EC-es EE-et EG-ar EH-ar ER-ti ES-es ET-am FI-fi FO-fo FR-fr "
    "GA-fr GE-ka GF-fr GH-ak GL-kl GN-fr GP-fr GQ-es GR-el GT-es GW-pt HK-zh HN-es HR-hr HT-ht "
    "HU-hu IC-es ID-id IL-he IN-hi IQ-ar IR-fa IS-is IT-it JO-ar JP-ja KE-sw KG-ky KH-km KM-ar "
    "KP-ko KR-ko KW-ar KZ-ru LA-lo LB-ar LI-de LK-si LS-st LT-lt LU-fr LV-lv LY-ar MA-ar MC-fr "
    "MD-ro ME-sr MF-fr MG-mg MK-mk ML-bm MM-my MN-mn MO-zh MQ-fr MR-ar MT-mt MU-fr MV-dv MX-es "
    "MY-ms MZ-pt NA-af NC-fr NE-ha NI-es NL-nl NO-nb NP-ne OM-ar PA-es PE-es PF-fr PG-tpi PH-fil "
    "PK-ur PL-pl PM-fr PR-es PS-ar PT-pt PW-pau PY-gn QA-ar RE-fr RO-ro RS-sr RU-ru RW-rw SA-ar "
    "SC-fr SD-ar SE-sv SI-sl SJ-nb SK-sk SM-it SN-wo SO-so SR-nl SS-ar ST-pt SV-es SY-ar TD-ar "
    "TF-fr TG-fr TH-th TJ-tg TK-tkl TL-pt TM-tk TN-ar TO-to TR-tr TV-tvl TW-zh TZ-sw UA-uk UG-sw "
    "UY-es UZ-uz VA-it VE-es VN-vi VU-bi WF-fr WS-sm XK-sq YE-ar YT-fr ZW-sn ";

// These have a decimal comma. A tag that is not listed inherits from its region's language.
inline constexpr char kCommaLocales[] =
    " "
    "ady ady-JO af agq ar-DZ ar-LB ar-LY ar-MA ar-MR ar-TN ast az ba bas be bg blo br bs bua ca "
    "cs cv da de dsb dua dyo el en-ZA eo es es-PH es-PY et eu ewo ff ff-GH ff-GM ff-LR ff-NE "
    "ff-SL fi fo fr fr-CA fr-CH fr-KM fr-MG fr-ML fr-NE fr-SY fr-TD fr-VU fy gl hr hsb ht hu hy "
    "ia id ie is it jgo jv ka kab kbd kea kgp kk kkj kl ksf ku ku-IQ ku-SY ky lb lij lld ln lo lt "
    "lu lv mgh mk ms-BN mua nb nl nl-BQ nl-CW nl-SX nmg nn nnh no nr pl pms ps ps-PK pt pt-CH "
    "pt-MO rm rn ro ru rw sah sc scn se seh sg shi sk sl smn sq sr ss ss-SZ su sv tg tk tok tr ts "
    "tt tzm uk uz uz-AF ve vec vi wo yav yrl zgh ";

// These have none, though they would inherit one.
inline constexpr char kPointLocales[] =
    " "
    "aa-DJ ar-DJ az-AZ az-TR de-CH de-LI ee-TG en-BI en-CM en-CY en-MU en-NA en-RW en-SC es-BR "
    "es-CU es-DO es-GT es-HN es-MX es-NI es-PA es-PE es-PR es-SV ff-GN ff-GW fr-RW gsw-FR kpe-GN "
    "nds-NL oc-ES os-RU pap-AW qu-EC sma-NO smj-NO so-DJ yo-BJ ";

// clang-format on
}  // namespace lastmile
